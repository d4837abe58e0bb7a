"""The workers that `routeproof serve` starts."""

import logging
import subprocess
import threading
from typing import Self

log = logging.getLogger(__name__)

_RESTART_AFTER = 1.0
_HAND_BACK_WITHIN = 25.0


class Crew:
    """Keeps `size` copies of a command running while its `with` block lasts."""

    def __init__(self, command: list[str], size: int) -> None:
        self._command = command
        self._size = size
        self._workers: list[subprocess.Popen[bytes]] = []
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="crew", daemon=True)

    def __enter__(self) -> Self:
        self._workers = [self._start() for _ in range(self._size)]
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._watcher.join()
        for worker in self._workers:
            worker.terminate()
        for worker in self._workers:
            try:
                worker.wait(_HAND_BACK_WITHIN)
            except subprocess.TimeoutExpired:
                worker.kill()
                worker.wait()

    def _start(self) -> subprocess.Popen[bytes]:
        # Its own group, so that Ctrl-C reaches it once, from us: twice would skip the checkpoint.
        return subprocess.Popen(self._command, stdin=subprocess.DEVNULL, process_group=0)

    def _watch(self) -> None:
        while not self._closing.wait(_RESTART_AFTER):
            for place, worker in enumerate(self._workers):
                if (status := worker.poll()) is not None:
                    log.warning("A worker has ended. Starting another.", extra={"exit": status})
                    self._workers[place] = self._start()
