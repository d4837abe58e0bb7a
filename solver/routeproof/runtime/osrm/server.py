"""An osrm-routed of our own: started when it is first needed, and again if it has died."""

import os
import re
import subprocess
import threading

from routeproof.errors import InputError
from routeproof.runtime.cores import available_cores
from routeproof.runtime.osrm.graphs import Graph, Report, complaint
from routeproof.runtime.osrm.programs import Programs, end

LARGEST_TABLE = 500
"""Sources and destinations in one request. The reply to a larger one takes much memory."""


class Server:
    def __init__(
        self,
        programs: Programs,
        graph: Graph,
        report: Report,
        host: str = "127.0.0.1",
        port: int = 0,
    ) -> None:
        self._programs, self.graph, self._report = programs, graph, report
        self._flags = (f"--ip={host}", f"--port={port}", f"--max-table-size={LARGEST_TABLE}")
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self._url = ""

    def url(self) -> str:
        with self._lock:
            if self._process and self._process.poll() is not None:
                self._report("OSRM has stopped, and is started again.")
                self.close()
            if self._process is None:
                self._start()
            self.graph.mark_used()
            return self._url

    def wait(self) -> None:
        if process := self._process:
            process.wait()

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            end(process)

    def _start(self) -> None:
        graph, threads = self.graph.built(self._report), f"--threads={available_cores()}"
        self._process = process = self._programs.start("osrm-routed", *self._flags, threads, graph)
        output = ""
        for line in process.stdout or ():
            output += line
            if "running and waiting for requests" in line:
                self._url = "http://" + re.findall(r"Listening on: (\S+:\d+)", output)[0]
                threading.Thread(target=_drain, args=(process,), daemon=True).start()
                return
        self.close()
        raise InputError(
            f"OSRM did not start ({complaint(output)}). If its graph is damaged, "
            f"delete {self.graph.folder} to have it built again.",
            field="map",
        )


def _drain(process: "subprocess.Popen[str]") -> None:
    """It logs each request, and would stall at a full pipe."""
    assert process.stdout
    with process.stdout:
        while os.read(process.stdout.fileno(), 2**16):
            pass
