import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

import routeproof
from routeproof import InputError
from routeproof.uncertainty.reliability import estimate
from tests.solver.uncertainty.reference import MODELS, Rules, lognormal
from tests.support.small import optimum_by_exhaustion


def solve(instance, **options):
    return routeproof.solve(instance, threads=1, time_limit=300, **options)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("variant", ["closed", "weighted"])
def test_with_no_spread_every_model_gives_the_certain_optimum(plain, model, variant):
    # A route of the optimum is exactly full, so the least rounding would show.
    heaviest = max(route.load for route in solve(plain, variant=variant).routes)
    full = replace(plain, capacity=heaviest)
    result = solve(full, variant=variant, demand_model=model)
    assert result.objective == pytest.approx(optimum_by_exhaustion(full, variant=variant))
    assert result.reliability == 1
    assert any("no spread" in warning for warning in result.warnings)


@pytest.mark.parametrize("model", MODELS)
def test_the_cost_never_falls_as_the_risk_is_lowered(plain, model):
    costs = [
        solve(plain, demand_model=model, demand_cv=0.3, risk=risk).objective
        for risk in (0.5, 0.2, 0.05, 0.005)
    ]
    assert costs == sorted(costs)
    assert costs[0] < costs[-1]


@pytest.mark.parametrize("model", ["mean", *MODELS])
def test_reliability_agrees_with_a_simulation(plain, model):
    result = solve(plain, demand_model=model, demand_cv=0.3, risk=0.3)
    rng, draws = np.random.default_rng(5), 400_000

    def draw(mean):
        if model == "normal":
            return rng.normal(mean, 0.3 * mean, draws)
        logarithm = lognormal(mean, 0.3 * mean)
        return rng.lognormal(logarithm.mean, logarithm.stdev, draws)

    demands = {stop.id: draw(stop.demand) for stop in plain.customers}
    overflows = np.array([sum(demands[s] for s in r.stops) > plain.capacity for r in result.routes])
    held, fresh = 1 - overflows.any(axis=0).mean(), result.fresh_reliability
    assert held < 0.99
    assert fresh.low <= held <= fresh.high
    assert fresh.low <= result.reliability <= fresh.high < fresh.low + 0.02
    chances = [route.overflow_probability for route in result.routes]
    assert chances == pytest.approx(overflows.mean(axis=1), abs=0.01)


def test_reliability_on_observed_scenarios_is_their_share(observed):
    options = {"demand_model": "scenarios", "risk": 0.15}
    result = solve(observed, **options)
    failures = [Rules(observed, options).failures(tuple(map(int, r.stops))) for r in result.routes]
    assert [route.overflow_probability for route in result.routes] == [
        len(f) / 20 for f in failures
    ]
    assert result.reliability == pytest.approx(1 - len(set().union(*failures)) / 20)
    assert result.reliability < 1
    assert any("hold for a sample" in warning for warning in result.warnings)


def test_scenarios_with_no_spread_leave_nothing_to_draw_from(observed):
    customers = tuple(replace(stop, demand_sd=None) for stop in observed.customers)
    result = solve(replace(observed, customers=customers), demand_model="joint")
    assert result.reliability >= 0.95
    assert result.fresh_reliability is None


def test_a_certain_job_says_nothing_of_reliability(plain):
    assert "reliability" not in solve(plain).to_dict()


def test_the_interval_is_wilsons():
    # The roots in p of (0.9 - p)^2 = z^2 p (1 - p) / 100.
    spread = NormalDist().inv_cdf(0.995) ** 2 / 100
    roots = sorted(np.roots([1 + spread, -1.8 - spread, 0.81]))
    found = estimate(90, 100)
    assert [found.low, found.high] == pytest.approx(roots)


def test_drawn_scenarios_are_lognormal_with_the_given_mean_and_spread(plain):
    drawn = routeproof.with_scenarios(plain, demand_cv=0.5, samples=10_000)
    rows = np.array([stop.scenarios for stop in drawn.customers])
    for row, stop in zip(rows, drawn.customers, strict=True):
        cdf = lognormal(stop.demand, 0.5 * stop.demand).cdf
        deciles = [cdf(math.log(value)) for value in np.quantile(row, [0.1, 0.5, 0.9])]
        assert deciles == pytest.approx([0.1, 0.5, 0.9], abs=0.02)
    assert np.abs(np.corrcoef(rows) - np.eye(len(rows))).max() < 0.04


def test_a_seed_gives_the_same_scenarios_in_every_release(plain):
    # Stored checkpoints and results depend on these values.
    drawn = routeproof.with_scenarios(plain, demand_cv=0.2, samples=3, seed=7)
    assert drawn.customers[0].scenarios == (14.1232, 13.4452, 11.985)
    other = routeproof.with_scenarios(plain, demand_cv=0.2, samples=3, seed=8)
    assert other.customers[0].scenarios != drawn.customers[0].scenarios


@pytest.mark.parametrize("model", ["scenarios", "joint"])
def test_a_job_plans_on_the_scenarios_that_are_exported(plain, model):
    drawing = {"demand_cv": 0.3, "samples": 40, "seed": 3}
    options = {"demand_model": model, "risk": 0.3, "sample_risk": 0.05}
    optimum = Rules(routeproof.with_scenarios(plain, **drawing), options).optimum()
    assert solve(plain, **drawing, **options).objective == pytest.approx(optimum)


def test_travel_times_are_planned_at_their_quantile_and_distances_stay(plain):
    slowdown = math.exp(lognormal(1, 0.3).inv_cdf(0.9))
    late = {"travel_cv": 0.3, "travel_risk": 0.1}
    waiting = optimum_by_exhaustion(plain, variant="cumulative")
    assert solve(plain, variant="cumulative", **late).objective == pytest.approx(slowdown * waiting)
    farthest = max(math.dist((c.x, c.y), (plain.depot.x, plain.depot.y)) for c in plain.customers)
    limited = replace(plain, max_route_length=1.001 * slowdown * farthest)
    optimum = optimum_by_exhaustion(limited, variant="open", speed=1 / slowdown)
    assert optimum > optimum_by_exhaustion(limited, variant="open")
    assert solve(limited, variant="open", **late).objective == pytest.approx(optimum)


@pytest.mark.parametrize("model", MODELS)
def test_a_customer_who_alone_breaks_the_risk_is_named(plain, model):
    wild = replace(plain.customers[0], id="Mill Lane", demand=25, demand_sd=15)
    result = solve(replace(plain, customers=(wild, *plain.customers[1:])), demand_model=model)
    assert result.status == "infeasible"
    assert "Mill Lane" in result.reason


def test_customers_who_break_the_joint_risk_between_them_are_named(plain):
    customers = tuple(
        replace(stop, id=f"Shop {n}", scenarios=tuple(99 if s == n < 2 else 1 for s in range(10)))
        for n, stop in enumerate(plain.customers)
    )
    result = solve(replace(plain, customers=customers), demand_model="joint", risk=0.1)
    assert result.status == "infeasible"
    assert "customers Shop 0 and Shop 1 overflows in 2 of 10" in result.reason


def test_check_finds_a_plan_that_fails_only_as_a_whole(observed):
    one_by_one = solve(observed, demand_model="scenarios", risk=0.15)
    assert routeproof.check(observed, one_by_one).valid
    (fault,) = routeproof.check(observed, one_by_one, demand_model="joint").faults
    assert "where the risk allows 3" in fault


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"risk": 0}, "risk"),
        ({"risk": 0.51}, "risk"),
        ({"sample_risk": -0.1}, "sample_risk"),
        ({"travel_risk": 1}, "travel_risk"),
        ({"demand_cv": -0.2}, "demand_cv"),
        ({"travel_cv": -1}, "travel_cv"),
        ({"demand_model": "normal", "risks": [0.1, 0.9]}, "risks"),
        ({"risks": [0.1]}, "risks"),
        ({"demand_model": "normal", "method": "cp-sat"}, "method"),
        ({"demand_model": "joint", "method": "cp-sat"}, "method"),
        ({"demand_model": "normal", "variant": "relief"}, "demand_model"),
        ({"demand_model": "scenarios", "variant": "relief"}, "demand_model"),
    ],
)
def test_options_that_cannot_work_are_refused(plain, options, field):
    with pytest.raises(InputError) as refusal:
        solve(plain, **options)
    assert refusal.value.field.startswith(field)


@pytest.mark.parametrize(
    "change", [{"demand_sd": -1}, {"scenarios": (1, 2)}, {"scenarios": (-1,) * 20}]
)
def test_a_bad_spread_or_bad_scenarios_name_the_customer(observed, change):
    *others, last = observed.customers
    with pytest.raises(InputError, match="Mill Lane"):
        replace(observed, customers=(*others, replace(last, id="Mill Lane", **change)))


def test_too_large_a_sample_is_refused_before_it_is_drawn(plain):
    crowd = tuple(replace(plain.customers[0], id=f"c{n}") for n in range(1001))
    with pytest.raises(InputError, match="at most 9990"):
        routeproof.with_scenarios(replace(plain, customers=crowd), samples=10_000)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"risk": 0.1}, "risk is ignored"),
        ({"demand_model": "normal", "samples": 9}, "samples is ignored"),
        ({"demand_model": "joint", "samples": 9}, "samples is ignored"),
        ({"demand_model": "quantile", "sample_risk": 0}, "sample_risk is ignored"),
        ({"demand_model": "normal", "replications": 3}, "replications is ignored"),
        ({"demand_model": "normal"}, "scenarios are ignored"),
        ({"demand_cv": 0.1}, "demand_cv is ignored"),
        ({"travel_risk": 0.1}, "travel_risk is ignored"),
        ({"travel_cv": 0.1}, "only the arrival times"),
        ({}, "made on mean demand"),
    ],
)
def test_what_has_no_effect_gets_a_warning(observed, options, words):
    warnings = routeproof.prepare(observed, routeproof.Options(**options)).warnings
    assert any(words in warning for warning in warnings)


def test_options_that_are_used_get_no_such_warning(plain):
    used = {"risk": 0.1, "sample_risk": 0, "samples": 9, "demand_cv": 0.1, "replications": 3}
    warnings = routeproof.prepare(plain, routeproof.Options(demand_model="joint", **used)).warnings
    assert not any("ignored" in warning for warning in warnings)
