"""The page's files, at addresses that change with them.

The page is some 150 modules. A browser may keep those of `/static-EDITION` for good, so it asks for
none of them twice, and still gets an upgrade at once and whole.
"""

import hashlib
from functools import lru_cache
from pathlib import Path

from fastapi import Response
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

EDITION_PATH = "/static-{edition}"
"""As deep as `/static`, since the page finds the service's root from its own address."""


class Assets(StaticFiles):
    def __init__(self, folder: Path) -> None:
        super().__init__(directory=folder, check_dir=False)
        self._folder = folder
        self._edition: str | None = None

    def current_path(self) -> str:
        """Looks at the files each time, so that one edited in a checkout shows on a reload."""
        files = sorted(path for path in self._folder.rglob("*.*") if path.is_file())
        self._edition = _digest(tuple((path, path.stat().st_mtime_ns) for path in files))
        return EDITION_PATH.format(edition=self._edition)

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        # During a rolling upgrade we may be asked for another server's edition.
        if self._edition and scope["path_params"].get("edition") == self._edition:
            response.headers["Cache-Control"] = "max-age=31536000, immutable"
        return response


@lru_cache(maxsize=1)
def _digest(files: tuple[tuple[Path, int], ...]) -> str:
    """Of the contents alone, so that servers of one release agree."""
    return hashlib.sha256(b"\0".join(path.read_bytes() for path, _ in files)).hexdigest()[:12]
