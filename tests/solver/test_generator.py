import math
import random

import numpy as np
import pytest

import routeproof
from routeproof.errors import InputError
from routeproof.formats import read_file, to_native
from routeproof.generator import Recipe, day, generate
from routeproof.generator.recipe import RULES
from routeproof.model.legs import straight_lines
from routeproof.model.options import Options
from routeproof_cli.main import main
from routeproof_examples import catalogue
from routeproof_examples.recipes import content_of
from routeproof_examples.town.own_roads import on_built_in_roads
from tests.support.day_oracle import Day


def made(**settings):
    return generate(Recipe(**settings))


def test_the_seed_decides():
    assert to_native(made(seed=1)) == to_native(made(seed=1))
    assert made(seed=1).customers != made(seed=2).customers


def test_clusters_put_customers_closer_together():
    def nearest(kind):
        return np.sort(straight_lines(made(kind=kind, customers=300)), axis=1)[:, 1].mean()

    assert nearest("clustered") < nearest("mixed") < nearest("uniform")


@pytest.mark.parametrize("vehicles", [3, 5, 8])
def test_the_kind_of_baldacci2004(vehicles):
    instance = made(kind="baldacci2004", customers=40, vehicles=vehicles)
    demands = [customer.demand for customer in instance.customers]
    assert (instance.depot.x, instance.depot.y) == (50, 50)
    assert 5 <= min(demands) < max(demands) <= 35
    assert instance.capacity == math.ceil(sum(demands) / (0.95 * vehicles))
    assert sum(demands) > (vehicles - 1) * instance.capacity
    cut_off = straight_lines(instance) - instance.distances
    assert -1e-9 < cut_off.min() < cut_off.max() < 0.01


def test_a_square_across_the_date_line_keeps_its_width():
    instance = made(lat=-17, lon=179.99, width=10, depot="corner", customers=400)
    assert 13 < straight_lines(instance).max() < 10 * math.sqrt(2) * 1.01


def test_scenarios_have_the_stated_mean_and_spread():
    for customer in made(customers=3, demand_cv=0.3, scenarios=5000).customers:
        assert np.mean(customer.scenarios) == pytest.approx(customer.demand, rel=0.03)
        assert np.std(customer.scenarios) == pytest.approx(customer.demand_sd, rel=0.1)


def test_each_relief_deadline_can_be_met():
    instance = made(relief=True, customers=25)
    deadlines = [customer.deadline for customer in instance.customers]
    assert (straight_lines(instance)[0, 1:] < deadlines).all()
    assert instance.supply < sum(customer.demand for customer in instance.customers)


@pytest.mark.parametrize(
    "settings",
    [
        {"customers": 0},
        {"lat": 50},
        {"scenarios": 5},
        {"vehicles": 51},
        {"kind": "baldacci2004", "vehicles": 10, "utilisation": 0.5},
    ],
)
def test_refuses_what_cannot_be_made(settings):
    with pytest.raises(InputError):
        made(**settings)


@pytest.mark.parametrize("suffix", ["json", "vrp", "csv"])
def test_the_command_writes_a_file_that_reads_back(suffix, tmp_path):
    path = tmp_path / f"made.{suffix}"
    assert main(["generate", "--customers", "12", "--seed", "7", "--output", str(path)]) == 0
    places = [(stop.x, stop.y, stop.demand) for stop in routeproof.read(path).stops]
    assert places == [(stop.x, stop.y, stop.demand) for stop in made(customers=12, seed=7).stops]


@pytest.mark.parametrize("example", catalogue(), ids=lambda example: example.key)
def test_an_example_is_what_the_generator_writes_and_can_start(example):
    assert example.path.read_bytes() == content_of(example.key)
    instance = on_built_in_roads(read_file(example.path, fleet=example.fleet)).instance
    assert routeproof.prepare(instance, Options(**example.options)).size > 20


@pytest.mark.parametrize("seed", range(40))
def test_a_day_with_rules_has_the_plan_that_it_was_drawn_around(seed, monkeypatch):
    tours = []
    original = day._Day.fit_times
    monkeypatch.setattr(day._Day, "fit_times", lambda self, t: (tours.append(t), original(self, t)))
    rules = RULES if seed < 3 else random.Random(seed).sample(RULES, 1 + seed % 6)
    instance = made(customers=25, seed=seed, rules=rules, stops_per_route=6, service_time=seed % 5)
    oracle = Day(to_native(instance), {})
    for kind, stops in tours:
        assert oracle.route(list(oracle.fleet)[kind], list(map(str, stops)))
    assert sum(len(tour.stops) for tour in tours) == 25
    for kind, vehicle in enumerate(oracle.fleet.values()):
        assert sum(tour.vehicle_type == kind for tour in tours) <= vehicle["count"]


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_changes_the_day(rule):
    assert to_native(made(rules=[rule])) != to_native(made())
