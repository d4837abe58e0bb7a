"""What the operator can set: environment variables, each with `ROUTEPROOF_` before its name."""

import ipaddress
import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    ValidationError,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict
from sqlalchemy import URL

from routeproof.errors import InputError
from routeproof_store import addresses

PREFIX = "ROUTEPROOF_"


def _split(value: Any) -> Any:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return value


def _web_address(value: str) -> str:
    parts = urlsplit(value)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError("it must start with http:// or https:// and name a host")
    return value


def _osrm_addresses(value: str) -> str:
    from routeproof.formats.osrm import servers_by_profile

    for address in servers_by_profile(value).values():
        _web_address(address)
    return value


def path_prefix(value: str) -> str:
    """Nothing, or a path with no slash at its end, which needs no escaping in a page or header."""
    prefix = f"/{value.strip('/')}".rstrip("/")
    if len(prefix) > 200 or not re.fullmatch(r"(/[\w~-][\w.~-]*)*", prefix, re.ASCII):
        raise ValueError("it must be a path like /routes, of letters, digits and . _ ~ -")
    return prefix


def _networks(values: tuple[str, ...]) -> tuple[str, ...]:
    try:
        return tuple(str(ipaddress.ip_network(value, strict=False)) for value in values)
    except ValueError:
        raise ValueError("it must list addresses or networks, like 10.0.0.0/8") from None


Words = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]
WebAddress = Annotated[str, AfterValidator(_web_address)]


class Settings(BaseSettings):
    """docs/operations.md says what each setting means."""

    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Path("routeproof-data")
    database_url: Annotated[str, AfterValidator(addresses.database_address)] | None = Field(
        default=None, repr=False
    )
    broker_url: Annotated[str, AfterValidator(addresses.broker_address)] | None = Field(
        default=None, repr=False
    )
    log_format: Literal["auto", "json", "text"] = "auto"
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    api_keys: Words = Field(default=(), repr=False)
    key_owners: Words = ()
    allowed_hosts: Words = ()
    trusted_proxies: Annotated[Words, AfterValidator(_networks)] = ()
    root_path: Annotated[str, AfterValidator(path_prefix)] = ""
    wrong_keys_per_minute: NonNegativeInt = 10
    max_body_bytes: PositiveInt = 128 * 2**20
    requests_per_minute: NonNegativeInt = 6000
    max_queued_jobs: PositiveInt = 1000
    max_streams: PositiveInt = 500
    retention_days: PositiveFloat | None = None

    webhook_hosts: Words = ()
    webhook_secret: str | None = Field(default=None, repr=False)
    webhook_retry_seconds: PositiveFloat = 5

    map: Path | None = None
    osrm_url: Annotated[str, AfterValidator(_osrm_addresses)] | None = Field(
        default=None, repr=False
    )
    geocoder_url: WebAddress | None = Field(default=None, repr=False)
    geocoder_per_second: float = Field(default=1, ge=0.01, le=10_000)
    tile_url: WebAddress | None = None
    tile_attribution: str | None = None
    osm_tiles: bool = True

    alive_file: Path | None = None
    memory_limit: PositiveInt | None = None
    max_threads: PositiveInt | None = None
    lease_seconds: PositiveFloat = 20
    sweep_seconds: PositiveFloat = 2
    turn_seconds: PositiveFloat = 10
    short_job_seconds: PositiveFloat = 300
    stop_grace_seconds: PositiveFloat = 1.5
    visibility_timeout: PositiveInt = 3600

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.webhook_hosts and not self.webhook_secret:
            raise ValueError(f"{PREFIX}WEBHOOK_HOSTS needs {PREFIX}WEBHOOK_SECRET, to sign with")
        if self.key_owners and len(self.key_owners) != len(self.api_keys):
            raise ValueError(f"{PREFIX}KEY_OWNERS needs one name for each of {PREFIX}API_KEYS")
        return self

    def database_address(self) -> str:
        return self.database_url or self._file("routeproof.db")

    def broker_address(self) -> str:
        return self.broker_url or f"sqla+{self._file('broker.db')}"

    def _file(self, name: str) -> str:
        try:
            self.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{self.data_dir} cannot hold the data: {error.strerror}.") from None
        return URL.create("sqlite", database=str(self.data_dir.resolve() / name)).render_as_string()


def load_settings(data_dir: Path | None = None, map_file: Path | None = None) -> Settings:
    """The settings in force. A wrong one is named, but never quoted: it may hold a password."""
    flags: dict[str, Any] = {"data_dir": data_dir, "map": map_file}
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as invalid:
        error = invalid.errors()[0]
        cause = error["msg"].removeprefix("Value error, ")
        place = f"{PREFIX}{str(error['loc'][0]).upper()}: " if error["loc"] else ""
        raise InputError(f"{place}{cause}.") from None
