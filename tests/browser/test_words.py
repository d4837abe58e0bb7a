"""The sentence promises no more than was proved."""

import pytest

from tests.browser.driving import module

RUNNING = {
    "state": "running",
    "status": "feasible",
    "variant": "closed",
    "options": {},
    "time_limit": 3600,
    "objective": 101.11,
    "lower_bound": 100,
}
ENDED = {
    "state": "finished",
    "result": {"stopped_by": "memory", "options": {}, "routes": [], "warnings": []},
}
SHORT = {"unserved": ["a", "b"]}
NO_PLAN = {"status": "unknown", "objective": None}


def job_with(changes):
    return RUNNING | changes | {"result": ENDED["result"] | changes.get("result", {})}


@pytest.fixture(scope="module")
def say(window):
    with window as visitor:
        visitor.page.goto("/compare")
        words = module(visitor.page, "words/verdict.js")
        yield lambda job: words.evaluate("({verdict}, job) => verdict(job, 1140, {})", job)


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({}, "At most 1.2% longer than the best possible; 41 minutes left"),
        # The gap is 20%, but 125 is 25% more than 100.
        ({**ENDED, "objective": 125}, "At most 25% longer than the best possible"),
        ({**ENDED, "objective": 100.0002}, "At most 0.0002% longer than the best possible"),
        ({**ENDED, "lower_bound": 0}, "A plan is ready, but little is proved about it"),
        ({**ENDED, "variant": "cumulative"}, "At most 1.2% more waiting than the best possible"),
        (
            {**ENDED, "options": {"demand_model": "joint", "fixed_cost": 5}},
            "At most 1.2% costlier than the best possible for the sample",
        ),
        (
            {**ENDED, "result": {"provisional": True, "routes": [{}, {}, {}]}},
            "A plan with 3 vans is ready, but fewer may be enough",
        ),
        (
            {**ENDED, "result": {**SHORT, "coverage": {"left_out": 2, "proved": False}}},
            "A plan that leaves out 2 stops is ready, but more may fit",
        ),
        (
            {**ENDED, "result": {**SHORT, "coverage": {"left_out": 2, "proved": True}}},
            "At most 1.2% longer than the best possible for as many stops",
        ),
        (
            {**ENDED, "status": "optimal", "result": {**SHORT, "added_costs": ["penalty"]}},
            "Proved: no cheaper plan exists; this one leaves out 2 stops",
        ),
        ({**NO_PLAN, "time_limit": 1185}, "Looking for a first plan; 45 seconds left"),
        ({**ENDED, **NO_PLAN}, "No plan was found in the time given"),
        (
            {**ENDED, "options": {"minimise": "time"}},
            "At most 1.2% more driving time than the best possible",
        ),
        (
            {**ENDED, "options": {"locked_routes": [["a"], ["b"]]}},
            "At most 1.2% longer than the best possible with 2 routes locked",
        ),
        (
            {**ENDED, "status": "infeasible", "options": {"locked_routes": [["a"]]}},
            "Impossible with 1 route locked: no plan keeps every rule",
        ),
        ({"state": "failed", "error": "The solver died."}, "The run failed"),
    ],
)
def test_the_sentence(say, changes, sentence):
    assert say(job_with(changes))["sentence"] == sentence


@pytest.mark.parametrize("state", ["running", "finished"])
@pytest.mark.parametrize(("objective", "is_loose"), [(101, False), (129, True), (300, True)])
def test_a_loose_limit_does_not_condemn_the_plan(say, state, objective, is_loose):
    detail = say(job_with({"state": state, "objective": objective}))["detail"]
    assert ("may already be the best" in detail) == is_loose
