"""From addresses to positions."""

from anyio import to_thread
from fastapi import APIRouter, Response

from routeproof_api.address_schemas import AddressMatches, AddressRequest
from routeproof_api.addresses import ROUND_SECONDS
from routeproof_api.bodies import parse
from routeproof_api.context import Body, Owner, Service
from routeproof_api.openapi import json_body
from routeproof_api.replies import Reply

router = APIRouter(tags=["Instances"])

_BODY = json_body(AddressRequest, {"addresses": ["Städtle 32, 9490 Vaduz"]})


@router.post("/addresses", response_model=AddressMatches, openapi_extra=_BODY)
async def look_up_addresses(body: Body, service: Service, owner: Owner) -> Response:
    """Looks addresses up for a second or two. Repeat the request until none is pending."""
    asked = await to_thread.run_sync(parse, AddressRequest, body, limiter=service.heavy_work)
    progress = await service.addresses.look_up(owner, asked.addresses, asked.near, ROUND_SECONDS)
    return Reply(
        {
            "matches": [match.to_dict() for match in progress.matches],
            "pending": progress.pending,
            "retry_after": round(progress.pause, 3) if progress.pending else 0,
        }
    )
