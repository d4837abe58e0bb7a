"""One search at a Nominatim or Photon server. Both answer with GeocodeJSON's properties."""

import json
import math
import time
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from typing import Any
from urllib.parse import parse_qsl, urlsplit, urlunsplit

import httpx

from routeproof.formats.addresses.matches import Candidate, GeocoderError, Position

TIMEOUT = 10.0
MOST_CANDIDATES = 5

_LARGEST_REPLY = 2**20
_BOX_DEGREES = 0.25
_USUAL_PAUSE, _LONGEST_PAUSE = 10.0, 3600.0
_AREAS = ("locality", "district", "city", "county", "state", "country")


class Busy(Exception):
    """The geocoder asks for a pause."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


@dataclass(frozen=True)
class _Endpoint:
    url: str
    query: dict[str, str]
    is_photon: bool


class Geocoder:
    """`url` is Nominatim's root or its /search, or Photon's /api. Its query is passed on."""

    def __init__(self, url: str) -> None:
        self.url = url
        self._endpoint = _endpoint(url)
        agent = f"Routeproof/{version('routeproof')} (vehicle route planner)"
        self._client = httpx.Client(
            timeout=TIMEOUT, follow_redirects=True, headers={"User-Agent": agent}
        )

    def close(self) -> None:
        self._client.close()

    def search(self, text: str, near: Position | None) -> list[Candidate]:
        """The best first. Places around `near` are preferred, and others still found."""
        query = {"q": text, "limit": str(MOST_CANDIDATES)}
        if not self._endpoint.is_photon:
            query |= {"format": "geocodejson", "addressdetails": "1"}
            query |= {"viewbox": _box(near)} if near else {}
        elif near:
            query |= {"lat": f"{near[0]:.2f}", "lon": f"{near[1]:.2f}"}
        try:
            features = json.loads(self._get(self._endpoint.query | query))["features"]
            return [_candidate(feature) for feature in features[:MOST_CANDIDATES]]
        except GeocoderError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            raise GeocoderError("the answer is neither Nominatim's nor Photon's.") from None

    def _get(self, query: dict[str, str]) -> bytes:
        deadline, body = time.monotonic() + TIMEOUT, bytearray()
        try:
            with self._client.stream("GET", self._endpoint.url, params=query) as response:
                _check_status(response)
                for chunk in response.iter_bytes():
                    body += chunk
                    if time.monotonic() > deadline:
                        raise TimeoutError
                    if len(body) > _LARGEST_REPLY:
                        raise GeocoderError("the answer is far too large.")
        except (httpx.TimeoutException, TimeoutError):
            raise GeocoderError(f"the geocoder did not answer in {TIMEOUT:g} seconds.") from None
        except (httpx.HTTPError, httpx.InvalidURL):
            raise GeocoderError("the geocoder cannot be reached.") from None
        return bytes(body)


def _endpoint(url: str) -> _Endpoint:
    parts = urlsplit(url)
    path = parts.path.rstrip("/")
    if not path.endswith(("/api", "/search", "/search.php")):
        path += "/api" if "photon" in (parts.hostname or "") else "/search"
    bare = urlunsplit((parts.scheme, parts.netloc, path, "", ""))
    return _Endpoint(bare, dict(parse_qsl(parts.query)), path.endswith("/api"))


def _box(near: Position) -> str:
    lat, lon = near
    lons = max(lon - _BOX_DEGREES, -180), min(lon + _BOX_DEGREES, 180)
    lats = max(lat - _BOX_DEGREES, -90), min(lat + _BOX_DEGREES, 90)
    return f"{lons[0]:.2f},{lats[0]:.2f},{lons[1]:.2f},{lats[1]:.2f}"


def _check_status(response: httpx.Response) -> None:
    status, pause = response.status_code, response.headers.get("Retry-After")
    if status == 429 or (status == 503 and pause):
        raise Busy(_seconds(pause or ""))
    advice = {
        403: " It may have blocked this machine: see its usage policy.",
        404: " ROUTEPROOF_GEOCODER_URL must end in /search for Nominatim, and in /api for Photon.",
    }
    if status != 200:
        cause = f"the geocoder answered with HTTP status {status}."
        raise GeocoderError(cause + advice.get(status, ""))


def _seconds(retry_after: str) -> float:
    """The header holds seconds or a date."""
    try:
        if retry_after.isdecimal():
            seconds = float(retry_after)
        else:
            date = parsedate_to_datetime(retry_after)
            seconds = date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time()
    except (ValueError, OverflowError):
        seconds = _USUAL_PAUSE
    return min(max(seconds, 1.0), _LONGEST_PAUSE)


def _candidate(feature: dict[str, Any]) -> Candidate:
    properties = feature["properties"].get("geocoding", feature["properties"])

    def text(name: str) -> str:
        return "".join(filter(str.isprintable, str(properties.get(name) or "")[:200]))

    lon, lat = map(float, feature["geometry"]["coordinates"][:2])
    if not (math.isfinite(lat + lon) and abs(lat) <= 90 and abs(lon) <= 180):
        raise ValueError("The position is not on the globe.")
    is_street = (text("type") or text("osm_key")) in ("street", "highway")
    return Candidate(
        lat=round(lat, 6),
        lon=round(lon, 6),
        name="" if is_street else text("name"),
        number="" if is_street else text("housenumber"),
        street=text("name") if is_street else text("street"),
        postcode=text("postcode"),
        town=text("city"),
        areas=tuple(dict.fromkeys(filter(None, map(text, _AREAS)))),
    )
