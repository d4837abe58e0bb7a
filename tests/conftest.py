import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def instances():
    """The folder of public instances, which is not part of the project."""
    folder = os.environ.get("ROUTEPROOF_INSTANCES")
    if not folder or not Path(folder).is_dir():
        pytest.skip("Set ROUTEPROOF_INSTANCES to the folder of public instances.")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def _own_map_cache(tmp_path_factory):
    """Also for the processes that tests start, so that no graph lands in the user's home."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        for name in ("MAP", "MAP_CACHE", "OSRM_URL"):
            patch.delenv(f"ROUTEPROOF_{name}", raising=False)
        yield


@pytest.fixture
def no_heuristics(monkeypatch):
    """The heuristics solve small instances outright, which would hide a proof that loses plans."""
    from routeproof.heuristics.planner import Planner
    from routeproof.heuristics.schedule import Heuristics

    for step in ("run", "follow"):
        monkeypatch.setattr(Planner, step, lambda *_: None)
    monkeypatch.setattr(Heuristics, "_start_beside", lambda _: None)
