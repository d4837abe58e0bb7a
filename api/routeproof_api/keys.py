"""API keys, the owners they stand for, and the cookie with which the page signs in."""

import hashlib
import hmac
import time

from starlette.requests import HTTPConnection

from routeproof_store.settings import Settings

COOKIE = "routeproof_session"
SESSION_SECONDS = 30 * 24 * 3600
_LOCAL_OWNER = "local"


class Keys:
    """Keys are never stored. A cookie is signed by its key, so withdrawing the key ends it."""

    def __init__(self, settings: Settings) -> None:
        keys = [_as_bytes(key) for key in settings.api_keys]
        self._owners = dict(zip(keys, settings.key_owners or map(_name_of, keys), strict=True))

    @property
    def are_required(self) -> bool:
        return bool(self._owners)

    def owner(self, request: HTTPConnection) -> str | None:
        """Whose request this is, or None if it shows no valid key."""
        if not self._owners:
            return _LOCAL_OWNER
        scheme, _, key = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return self._owner_of(key.strip().encode("latin-1"))
        return self._cookie_owner(request.cookies.get(COOKIE, ""))

    def cookie_for(self, key: str) -> str | None:
        given = _as_bytes(key.strip())
        if self._owner_of(given) is None:
            return None
        return _signed(given, str(int(time.time()) + SESSION_SECONDS))

    def _owner_of(self, given: bytes) -> str | None:
        found = [owner for key, owner in self._owners.items() if hmac.compare_digest(key, given)]
        return found[0] if found else None

    def _cookie_owner(self, cookie: str) -> str | None:
        expires = cookie.partition(".")[0]
        for key, owner in self._owners.items():
            if hmac.compare_digest(_as_bytes(_signed(key, expires)), _as_bytes(cookie)):
                return owner if int(expires) > time.time() else None
        return None


def _as_bytes(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def _signed(key: bytes, expires: str) -> str:
    return f"{expires}.{hmac.new(key, _as_bytes(f'session {expires}'), 'sha256').hexdigest()}"


def _name_of(key: bytes) -> str:
    # Stored with every row, so it must never change, and must not give the key away.
    return "key-" + hashlib.pbkdf2_hmac("sha256", key, b"routeproof owner", 20_000).hex()[:24]
