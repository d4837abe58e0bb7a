"""What a worker and its solver process say to each other: a kind and some bytes, never pickle."""

import json
from enum import IntEnum
from multiprocessing.connection import Connection
from typing import Any


class Kind(IntEnum):
    # To the solver. SOLVE carries the options, and follows the INSTANCE and any CHECKPOINT.
    INSTANCE = 1
    SOLVE = 2
    STOP = 3
    # Both ways.
    CHECKPOINT = 4
    # From the solver. A solve ends with a RESULT, a REFUSAL or a FAULT.
    BOUNDS = 5
    PLAN = 6
    RESULT = 7
    REFUSAL = 8
    FAULT = 9


def send(pipe: Connection, kind: Kind, content: Any = b"") -> None:
    """Sends bytes as they are, and anything else as JSON."""
    body = content if isinstance(content, bytes) else json.dumps(content, allow_nan=False).encode()
    pipe.send_bytes(bytes([kind]) + body)


def receive(pipe: Connection) -> tuple[Kind, bytes]:
    message = pipe.recv_bytes()
    return Kind(message[0]), message[1:]
