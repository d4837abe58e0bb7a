"""Risk sweeps and replications."""

import itertools
import math
from dataclasses import replace
from types import SimpleNamespace

import pytest

import routeproof
from routeproof import Result, StopSignal
from routeproof.runtime import clock
from routeproof.study import study
from routeproof.study.statistical_bound import Design
from routeproof.uncertainty import demand
from tests.solver.uncertainty.reference import MODELS, Rules
from tests.support.recorder import Recorder
from tests.support.small import optimum_by_exhaustion

SAMPLED = {"demand_model": "joint", "demand_cv": 0.3, "samples": 30, "risk": 0.15}


def solve(instance, **options):
    return routeproof.solve(instance, **{"threads": 1, "time_limit": 3000, **options})


@pytest.mark.parametrize("model", MODELS)
def test_a_sweep_holds_the_optimum_at_each_risk_beside_the_plan_on_means(observed, model):
    recorder = Recorder()
    result = solve(observed, demand_model=model, risks=[0.3, 0.01, 0.05], observer=recorder)
    on_means, *points = result.sweep
    assert [point.risk for point in result.sweep] == [None, 0.3, 0.01, 0.05]
    assert on_means.objective == pytest.approx(optimum_by_exhaustion(observed))
    for point in points:
        optimum = Rules(observed, {"demand_model": model, "risk": point.risk}).optimum()
        assert (point.status, point.objective) == ("optimal", pytest.approx(optimum))
    assert on_means.reliability < points[1].reliability
    assert result.objective == points[-1].objective
    assert Result.from_dict(result.to_dict()) == result
    recorder.assert_one_story(result)


def test_the_plan_on_means_is_tried_on_the_same_scenarios(observed):
    options = {"demand_model": "joint", "risk": 0.1}
    on_means = solve(observed, **options, risks=[0.1]).sweep[0]
    failures = [Rules(observed, options).failures(tuple(map(int, r))) for r in on_means.routes]
    assert on_means.reliability == pytest.approx(1 - len(set().union(*failures)) / 20)


def test_a_sweep_goes_on_past_a_risk_that_no_plan_can_keep(plain):
    result = solve(plain, demand_model="normal", demand_cv=0.5, risk=1e-6, risks=[1e-5, 0.2])
    assert result.status == "infeasible"
    assert [point.status for point in result.sweep] == ["optimal", "infeasible", "optimal"]


def test_relief_takes_a_sweep_and_replications(plain):
    relief = {**SAMPLED, "variant": "relief", "samples": 10}
    result = solve(plain, **relief, risks=[0.3], replications=2)
    assert result.sweep[1].objective == pytest.approx(
        solve(plain, **relief | {"risk": 0.3}).objective
    )
    assert result.sweep[0].objective < result.sweep[1].objective < result.objective
    assert result.statistical_bound.value > result.sweep[0].objective


def at_most(count, trials, chance):
    terms = (
        math.comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in range(count + 1)
    )
    return sum(terms)


@pytest.mark.parametrize("constraints", [1, 8, 50])
@pytest.mark.parametrize("replications", [1, 4, 10, 100])
def test_the_confidence_is_that_of_the_order_statistic(replications, constraints):
    design = Design.of(replications, 100, 0.05, constraints)
    theta = at_most(design.allowed, 100, 0.05) ** constraints
    assert at_most(design.allowed - 1, 100, 0.05) ** constraints < 0.5 <= theta
    assert design.confidence == pytest.approx(1 - at_most(design.rank - 1, replications, theta))
    assert design.confidence >= 0.95 or design.rank == 1
    assert 1 - at_most(design.rank, replications, theta) < 0.95


@pytest.mark.parametrize("model", ["scenarios", "joint"])
def test_the_statistical_bound_is_an_order_statistic_of_the_samples_optima(plain, model):
    options = {**SAMPLED, "demand_model": model}
    bound = solve(plain, **options, replications=10).statistical_bound
    design = Design.of(10, 30, 0.15, 1 if model == "joint" else 7)
    optima = []
    for number in range(10):
        sample = demand.replicated_sample(plain, routeproof.Options(**options), number)
        rules = Rules(demand.holding(plain, sample), options | {"sample_risk": design.allowed / 30})
        optima.append(rules.optimum())
    assert len(set(optima)) > 1
    assert bound.value == pytest.approx(sorted(optima)[design.rank - 1])
    assert bound.confidence == design.confidence >= 0.95
    # Five thousand scenarios stand in for the distribution.
    truth = routeproof.with_scenarios(plain, demand_cv=0.3, samples=5000, seed=99)
    assert bound.value <= Rules(truth, options).optimum() + 1e-9


def test_with_the_fewest_vehicles_the_bound_names_its_fleet(plain):
    result = solve(plain, **SAMPLED, variant="cumulative", replications=2)
    assert f"The statistical bound is for a fleet of {len(result.routes)}." in result.warnings


def test_samples_with_no_plan_give_a_warning_and_no_infinite_bound(plain):
    result = solve(plain, **SAMPLED, vehicles=1, replications=5)
    assert result.statistical_bound is None
    assert any("true problem has no plan" in warning for warning in result.warnings)


def test_a_stopped_study_goes_on_from_its_checkpoint(plain, monkeypatch):
    options = {**SAMPLED, "risks": [0.01, 0.3], "replications": 3}
    whole = solve(plain, **options)
    stop, recorder, begun = StopSignal(), Recorder(), []

    def counted(*job):
        begun.append(job)
        if len(begun) == 2:
            stop.set()
        return routeproof.prepare(*job)

    monkeypatch.setattr(study, "prepare_variation", counted)
    stopped = solve(plain, **options, stop=stop, observer=recorder)
    assert stopped.status == "optimal"
    assert [point.status == "optimal" for point in stopped.sweep] == [False, True, False]
    assert "2 of the sweep's 3 points ended without a proof." in stopped.warnings
    assert stopped.statistical_bound is None

    resumed = solve(plain, **options, checkpoint=recorder.checkpoints[-1])
    assert len(begun) == 2 + 5
    assert [p.objective for p in resumed.sweep] == pytest.approx([p.objective for p in whole.sweep])
    assert resumed.statistical_bound.value == pytest.approx(whole.statistical_bound.value)
    assert resumed.seconds > stopped.seconds


@pytest.mark.parametrize("limit", [100, 400, 1500])
def test_all_the_solves_share_one_time_limit(plain, monkeypatch, limit):
    # A second passes whenever the clock is read, so solves are cut short at the same places on
    # any machine.
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    recorder = Recorder()
    result = solve(plain, **SAMPLED, risks=[0.01, 0.3], time_limit=limit, observer=recorder)
    assert result.seconds < limit + 40
    recorder.assert_one_story(result)
    drawn = routeproof.with_scenarios(plain, **SAMPLED)
    for point in result.sweep[1:]:
        optimum = Rules(drawn, SAMPLED | {"risk": point.risk}).optimum()
        assert (point.lower_bound or 0) - 1e-6 <= optimum <= (point.objective or math.inf) + 1e-6


def test_replications_that_cannot_be_drawn_are_skipped(observed):
    customers = tuple(replace(stop, demand_sd=None) for stop in observed.customers)
    result = solve(replace(observed, customers=customers), demand_model="joint", replications=3)
    assert (result.status, result.statistical_bound) == ("optimal", None)
    assert any("replications is ignored" in warning for warning in result.warnings)
