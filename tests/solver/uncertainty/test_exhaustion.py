from dataclasses import replace

import pytest

import routeproof
from tests.solver.uncertainty.reference import MODELS, Rules, crowded_instance, uncertain_job

BY_DISTANCE = ("closed", "open", "pickup")
VARIANTS = {
    "cut": BY_DISTANCE,
    "flow": ("closed",),
    "price": (*BY_DISTANCE, "cumulative", "weighted"),
    "auto": (*BY_DISTANCE, "cumulative", "weighted"),
}


def assert_equals_exhaustion(instance, options, **settings):
    result = routeproof.solve(instance, **options, **settings, threads=1, time_limit=300)
    rules = Rules(instance, options)
    optimum = rules.optimum()
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is not None:
        assert result.lower_bound <= optimum * (1 + 1e-9)
        assert result.objective == pytest.approx(optimum, rel=1e-6)
        assert rules.holds([tuple(map(int, route.stops)) for route in result.routes])


@pytest.mark.usefixtures("no_heuristics")
@pytest.mark.parametrize("method", ["cut", "flow", "price"])
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(10))
def test_the_proof_alone_finds_the_optimum(method, model, seed):
    seed += 100 * list(VARIANTS).index(method)
    instance, options = uncertain_job(seed, model, VARIANTS[method])
    if method != "price":
        # These methods rule out overlong routes one by one, which is slow and tested elsewhere.
        instance = replace(instance, max_route_length=None)
    assert_equals_exhaustion(instance, options, method=method)


@pytest.mark.usefixtures("no_heuristics")
@pytest.mark.parametrize("cuts", [None, []])
@pytest.mark.parametrize("method", ["cut", "flow", "price"])
@pytest.mark.parametrize("seed", [0, 3, 5, 9])
def test_joint_refuses_routes_that_hold_only_one_by_one(seed, method, cuts):
    instance = crowded_instance(seed)
    options = {"demand_model": "joint", "risk": 0.15}
    one_by_one = Rules(instance, options | {"demand_model": "scenarios"}).optimum()
    assert one_by_one < Rules(instance, options).optimum()
    assert_equals_exhaustion(instance, options, method=method, cuts=cuts)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(500, 505))
def test_the_default_method_finds_the_optimum(model, seed):
    assert_equals_exhaustion(*uncertain_job(seed, model, VARIANTS["auto"]))


@pytest.mark.usefixtures("no_heuristics")
@pytest.mark.parametrize("method", ["cut", "price"])
@pytest.mark.parametrize("model", MODELS[1:])
@pytest.mark.parametrize("seed", range(600, 605))
def test_the_rules_hold_with_every_cut_family_off(method, model, seed):
    job = uncertain_job(seed, model, VARIANTS[method], customers=(2, 6))
    assert_equals_exhaustion(*job, method=method, cuts=[])


@pytest.mark.parametrize("seed", range(700, 705))
def test_cp_sat_plans_on_quantiles(seed):
    job = uncertain_job(seed, "quantile", VARIANTS["auto"], customers=(2, 5))
    assert_equals_exhaustion(*job, method="cp-sat")
