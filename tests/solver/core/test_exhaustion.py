"""Each method against exhaustion, with the proof left to find the plan by itself too."""

from typing import get_args

import pytest

import routeproof
from routeproof.generator import Recipe, generate
from routeproof.model.options import Branching
from tests.support.jobs import assert_is_the_optimum, random_job

DISTANCE = ["closed", "open", "pickup"]
EVERY = [*DISTANCE, "cumulative", "weighted"]
VARIANTS = {"auto": EVERY, "price": EVERY, "cut": DISTANCE, "flow": DISTANCE}


def check(method, seeds, **settings):
    for seed in seeds:
        instance, options = random_job(seed, VARIANTS[method])
        print("seed", seed, options)
        result = routeproof.solve(instance, method=method, threads=1, **options, **settings)
        assert_is_the_optimum(result, instance, options)


@pytest.mark.parametrize("method", VARIANTS)
def test_equals_exhaustion(method):
    check(method, range(40))


@pytest.mark.parametrize("method", VARIANTS)
def test_the_proof_finds_the_optimum_unaided(method, no_heuristics):
    check(method, range(100, 220))


@pytest.mark.parametrize("method", VARIANTS)
def test_branching_alone_is_enough(method, no_heuristics):
    check(method, range(300, 340), cuts=[])


@pytest.mark.parametrize("method", ["cut", "price"])
@pytest.mark.parametrize("branching", get_args(Branching))
def test_every_branching_rule_will_do_depth_first(method, branching, no_heuristics):
    check(method, range(300, 312), cuts=[], branching=branching, node_order="depth-first")


def test_the_rules_search_different_trees():
    instance = generate(Recipe(customers=20, vehicles=4, seed=2))
    results = [
        routeproof.solve(instance, method="cut", cuts=["capacity"], threads=1, branching=branching)
        for branching in get_args(Branching)
    ]
    assert all(result.objective == pytest.approx(results[0].objective) for result in results)
    assert len({result.nodes for result in results}) > 2


@pytest.mark.parametrize("lp_solver", ["glop", "highs"])
@pytest.mark.parametrize("method", VARIANTS)
def test_either_linear_solver_will_do(method, lp_solver, no_heuristics):
    check(method, range(400, 430), lp_solver=lp_solver)
