"""Reading request bodies, within the same limits and with the same errors as files."""

from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from fastapi import Request
from pydantic import BaseModel, ValidationError
from starlette.datastructures import UploadFile

from routeproof.errors import InputError
from routeproof.formats import Reading, read_bytes
from routeproof.formats.addresses.matches import Locate
from routeproof.formats.json_values import as_object, load_json
from routeproof.model.units import UNIT_FIELDS
from routeproof.model.validation import DEFAULTS
from routeproof_api.replies import first_error

Model = TypeVar("Model", bound=BaseModel)

FILES = ("file", "text", "distances", "durations", "fleet")
WORDS = ("name", "sheet", "depot", "decimal", "encoding", "hidden_rows", "rounding", "variant")
NUMBERS = tuple(name for name in DEFAULTS if name not in WORDS)
BESIDE_THE_FILE = ("instance_id", "edits", "straight_lines")
"""No reader takes these."""
FIELDS = (*FILES, *WORDS, *UNIT_FIELDS, *NUMBERS, "columns", "rows", "positions", *BESIDE_THE_FILE)


def parse(model: type[Model], body: bytes) -> Model:
    try:
        return model.model_validate(as_object(load_json(_text(body, "The body")), "The body"))
    except ValidationError as invalid:
        raise first_error(invalid.errors()) from None


@dataclass
class Upload:
    """An instance file, and the user's choices about it, as they were sent."""

    fields: dict[str, bytes] = field(default_factory=dict)
    filename: str = ""
    locate: Locate | None = None

    def add(self, name: str, value: bytes) -> None:
        if name not in FIELDS:
            known = ", ".join(FIELDS)
            raise InputError(f"{name!r:.60} is not a field of an upload: {known}.", field=name[:60])
        if name in self.fields:
            raise InputError(f"{name} is given twice.", field=name)
        # A form sends its blank boxes too.
        if value or name == "file":
            self.fields[name] = value

    def content(self) -> bytes:
        """The file alone, where nothing can be chosen about it."""
        if self.fields.keys() != {"file"}:
            raise InputError("Send the file, and no other field.", field="file")
        return self.fields["file"]

    def value(self, name: str) -> Any:
        return _value(name, self.fields[name]) if name in self.fields else None

    def stops(self) -> bytes:
        file, text = self.fields.get("file"), self.fields.get("text")
        if file and text:
            raise InputError("Send file or text, not both.", field="text")
        if file is None and text is None:
            raise InputError("The form has no field named file.", field="file")
        return file or text or b""

    def read(self, osrm_url: str | None = None) -> Reading:
        names = self.fields.keys() - {"file", "text", *BESIDE_THE_FILE}
        given = {name: self.value(name) for name in self.fields if name in names}
        if (straight := self.value("straight_lines") or "false") not in ("true", "false"):
            raise InputError("straight_lines must be true or false.", field="straight_lines")
        reading = read_bytes(
            self.stops(), self.filename, osrm_url=osrm_url, locate=self.locate, **given
        )
        return replace(reading, wants_roads=straight == "false")


async def receive_upload(request: Request, most_bytes: int) -> Upload:
    """A multipart form, or else the file as the whole body. The query may hold fields too."""
    upload = Upload()
    for name, word in request.query_params.multi_items():
        upload.add(name, word.encode())
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        upload.add("file", await request.body())
        return upload
    most = 2 * len(FIELDS)
    async with request.form(max_files=most, max_fields=most, max_part_size=most_bytes) as form:
        for name, value in form.multi_items():
            if isinstance(value, UploadFile):
                upload.add(name, await value.read())
                if name == "file":
                    upload.filename = value.filename or ""
            else:
                upload.add(name, value.encode(errors="replace"))
    return upload


def _value(name: str, value: bytes) -> Any:
    if name in FILES:
        return value
    text = _text(value, name)
    if name == "columns":
        return _columns(text)
    if name in ("rows", "positions"):
        try:
            return as_object(load_json(text), name)
        except InputError as error:
            raise error if error.field else InputError(f"{name}: {error}", field=name) from None
    try:
        return float(text) if name in NUMBERS else text
    except ValueError:
        return text  # The instance accepts it (penalty=auto), or says what is wrong with it.


def _columns(text: str) -> dict[str, Any]:
    try:
        columns = load_json(text)
    except InputError:
        columns = None
    if isinstance(columns, dict) and all(map(_names_headings, columns.values())):
        return columns
    raise InputError('columns must be a JSON object like {"demand": "Pallets"}.', field="columns")


def _names_headings(value: Any) -> bool:
    if isinstance(value, list):
        return all(isinstance(heading, str) for heading in value)
    return isinstance(value, str | None)


def _text(data: bytes, what: str) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{what} must be UTF-8 text.") from None
