import pytest

from routeproof.relief.heuristics import Heuristics


@pytest.fixture
def proof_alone(monkeypatch):
    """The heuristics solve small jobs outright, which would hide a proof that loses plans."""
    for step in ("start", "keep_up", "follow"):
        monkeypatch.setattr(Heuristics, step, lambda *_: None)
