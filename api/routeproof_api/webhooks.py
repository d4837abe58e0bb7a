"""Telling a client that its job has ended. Signed as the Standard Webhooks specification says."""

import base64
import contextlib
import hmac
import logging
import time

import httpx
from sqlalchemy import RowMapping

from routeproof.errors import InputError
from routeproof_api.replies import as_json
from routeproof_store.settings import Settings

log = logging.getLogger(__name__)

MOST_ATTEMPTS = 10
TIMEOUT = 10.0
_BACK_OFF = 3
_LONGEST_WAIT = 6 * 3600


def checked_url(text: str, settings: Settings) -> httpx.URL:
    """The address, if the operator lists its host. It is parsed by the client that will call it."""

    def refusal(cause: str) -> InputError:
        return InputError(f"webhook_url {cause}.", field="webhook_url")

    if not settings.webhook_hosts:
        raise refusal("cannot be used: the operator has listed no ROUTEPROOF_WEBHOOK_HOSTS")
    try:
        url = httpx.URL(text)
        host = f"[{url.host}]" if ":" in url.host else url.host
    except (httpx.InvalidURL, ValueError):
        raise refusal("is not a valid address") from None
    port = url.port if url.port is not None else {"http": 80, "https": 443}.get(url.scheme, 0)
    if url.scheme not in ("http", "https") or url.userinfo or not 0 < port < 2**16:
        raise refusal("must be an http or https address with no user name or password")
    if not {host, f"{host}:{port}"} & {listed.lower() for listed in settings.webhook_hosts}:
        raise refusal("names a host that is not one of ROUTEPROOF_WEBHOOK_HOSTS")
    return url


def signing_key(secret: str) -> bytes:
    if not secret.startswith("whsec_"):
        return secret.encode()
    with contextlib.suppress(ValueError):
        if key := base64.b64decode(secret.removeprefix("whsec_"), validate=True):
            return key
    raise InputError("ROUTEPROOF_WEBHOOK_SECRET: base64 must follow whsec_.")


def signature(key: bytes, message_id: str, timestamp: int, body: str) -> str:
    digest = hmac.digest(key, f"{message_id}.{timestamp}.{body}".encode(), "sha256")
    return f"v1,{base64.b64encode(digest).decode()}"


def deliver(delivery: RowMapping, key: bytes, settings: Settings) -> tuple[str, float]:
    """Tries once. Gives the delivery's new state and, if pending, the seconds to the next try."""
    facts = {"job_id": delivery["job_id"], "attempt": delivery["attempts"]}
    try:
        # Checked again, since the operator may have changed the list.
        status = _post(checked_url(delivery["url"], settings), delivery, key)
    except InputError as refusal:
        log.warning("The webhook is dropped.", extra={**facts, "cause": str(refusal)})
        return "failed", 0
    except httpx.HTTPError as error:
        cause = type(error).__name__
    else:
        if 200 <= status < 300:
            log.info("The webhook is delivered.", extra=facts)
            return "delivered", 0
        cause = f"HTTP {status}"
    log.warning("The webhook was not accepted.", extra={**facts, "cause": cause})
    if delivery["attempts"] >= MOST_ATTEMPTS:
        return "failed", 0
    wait = settings.webhook_retry_seconds * _BACK_OFF ** (delivery["attempts"] - 1)
    return "pending", min(wait, _LONGEST_WAIT)


def _post(url: httpx.URL, delivery: RowMapping, key: bytes) -> int:
    body, timestamp = as_json(delivery["payload"]), int(time.time())
    headers = {
        "content-type": "application/json",
        "webhook-id": delivery["id"],
        "webhook-timestamp": str(timestamp),
        "webhook-signature": signature(key, delivery["id"], timestamp, body),
    }
    # No redirect or proxy, which would lead to a host that is not listed. The reply is not read.
    with (
        httpx.Client(timeout=TIMEOUT, follow_redirects=False, trust_env=False) as client,
        client.stream("POST", url, content=body, headers=headers) as response,
    ):
        return response.status_code
