"""An instance as it is stored: a NumPy archive of one JSON document and the matrices.

Large matrices load from it in milliseconds, and it holds no pickle. Later releases must read it.
"""

import io
import json
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from routeproof.model.instance import Instance, Stop

_VERSION = 1
_MATRICES = ("distances", "durations")


def pack(instance: Instance) -> bytes:
    values = {field.name: getattr(instance, field.name) for field in fields(instance)}
    arrays = {name: matrix for name in _MATRICES if (matrix := values.pop(name)) is not None}
    text = json.dumps({"version": _VERSION, "instance": values}, default=asdict)
    archive = io.BytesIO()
    np.savez(archive, document=np.frombuffer(text.encode(), dtype=np.uint8), **arrays)
    return archive.getvalue()


def unpack(packed: bytes) -> Instance:
    with np.load(io.BytesIO(packed), allow_pickle=False) as archive:
        document = json.loads(archive["document"].tobytes())
        matrices = {name: archive[name] for name in _MATRICES if name in archive}
    if document["version"] > _VERSION:
        raise ValueError("This instance was stored by a later release of Routeproof.")
    values = _with_tuples(document["instance"])
    values["depot"] = Stop(**_with_tuples(values["depot"]))
    values["customers"] = tuple(Stop(**_with_tuples(stop)) for stop in values["customers"])
    return Instance(**values, **matrices)


def _with_tuples(values: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(v) if isinstance(v, list) else v for name, v in values.items()}
