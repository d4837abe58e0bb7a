"""A script that runs a program, and kills it when its own standard input closes.

Only the process that started it holds that pipe, so it closes however that process ends.
"""

import ctypes
import os
import signal
import subprocess
import sys
import threading

_PR_SET_PDEATHSIG = 1


def _die_with_keeper() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def main() -> int:
    try:
        child = subprocess.Popen(
            sys.argv[1:], stdin=subprocess.DEVNULL, preexec_fn=_die_with_keeper
        )
    except OSError as error:
        print(f"[error] {sys.argv[1]} cannot be run: {error.strerror}")
        return 1

    def kill_when_left() -> None:
        os.read(0, 1)
        child.kill()

    signal.signal(signal.SIGTERM, lambda *_: child.kill())
    threading.Thread(target=kill_when_left, daemon=True).start()
    status = child.wait()
    return 128 - status if status < 0 else status


if __name__ == "__main__":
    sys.exit(main())
