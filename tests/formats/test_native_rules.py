"""A dispatcher's rules in native JSON: every wrong value and every stray field is named."""

import pytest

import routeproof
from routeproof.model.limits import MAX_DEPOTS, MAX_FLEET
from tests.formats.samples import instance_in, refusal

LIMITS = ["max_route_length", "max_distance", "max_stops", "max_driving_time", "max_duration"]
CUSTOMER = ["pickup", "windows", "skills", "penalty", "late_cost", "priority"]
TYPE = [
    *("count", "capacity", "start", "end", "shift", "skills", "fixed_cost", "distance_cost"),
    *("time_cost", "speed_factor", "distances", "durations", "duration_sds", *LIMITS),
]
INSTANCE = ["fleet", "depots", "shift", "duration_sds", "fixed_cost", "penalty", "late_cost"]
WRONG = [True, "3", -1, [[True]], {"kg": []}, float("nan"), 1e30]


def day(customer=(), vehicles=(), depot=(), **fields):
    return {
        "capacity": 9,
        "depots": [{"id": "North", "x": 0, "y": 0}, {"id": "South", "x": 5, "y": 0, **dict(depot)}],
        "fleet": [{"id": "Bike"}, {"id": "Van", **dict(vehicles)}],
        "customers": [{"id": "Mill", "x": 1, "y": 2, "demand": 3, **dict(customer)}],
    } | fields


@pytest.mark.parametrize("value", WRONG, ids=str)
def test_a_wrong_value_names_its_place(value):
    documents = {f"customers[0].{name}": day(customer={name: value}) for name in CUSTOMER}
    documents |= {f"fleet[1].{name}": day(vehicles={name: value}) for name in TYPE}
    documents |= {name: day(**{name: value}) for name in [*INSTANCE, *LIMITS]}
    for place, document in documents.items():
        assert refusal(document).field.startswith(place.removesuffix("s")), place


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("cuont", 2, "Did you mean count"),
        ("quantity", 2, "Did you mean count"),
        ("vehicles", "unlimited", "Did you mean count"),
        ("speed_kmh", 25, "Did you mean speed_factor"),
        ("cost_per_km", 2, "distance_cost"),
        ("max_tasks", 2, "Did you mean max_stops"),
        ("payload", 900, "Did you mean capacity"),
        ("time_window", [0, 9], "Did you mean shift"),
        ("lat", 47.1, "Did you mean start"),
        ("edn", "South", "names a depot"),
        ("travel_mode", "bike", "profile"),
        ("min_stops", 2, "lower limits"),
        ("service_time", 5, "each customer"),
        ("travel_cv", 0.3, "options"),
        ("breaks", [[1, 2]], "breaks"),
        ("start", "south", "The depots are 'North', 'South'"),
        ("capacity", {"kg": 5}, "plain numbers"),
    ],
)
def test_a_field_that_would_change_a_types_routes_is_not_passed_over(name, value, words):
    error = refusal(day(vehicles={name: value}))
    assert error.field == f"fleet[1].{name}" and words in str(error)


def test_a_plain_capacity_beside_named_loads_is_refused():
    document = day({"demand": {"kg": 3}}, {"capacity": 5}, capacity={"kg": 9})
    assert refusal(document).field == "fleet[1].capacity"


def test_what_only_describes_a_type_stays_with_it():
    van = instance_in(day(vehicles={"plate": "FL 1", "year": 2019, "name": "South"})).fleet[1]
    assert dict(van.details) == {"plate": "FL 1", "year": "2019", "name": "South"}


def test_null_is_no_depot_however_the_field_is_spelt():
    van = instance_in(day(vehicles={"Start": None, "end": None})).fleet[1]
    assert (van.start, van.end) == (None, None)


def test_vehicles_given_at_a_depot_are_sent_to_the_fleet():
    error = refusal(day(depot={"vehicles": 2}))
    assert error.field == "depots[1].vehicles" and "in fleet" in str(error)


def test_every_wrong_type_is_listed():
    error = refusal(day(fleet=["Van", {"id": "Bike", "cuont": 2}, 7]))
    assert [part.field for part in error.each()] == ["fleet[0]", "fleet[1].cuont", "fleet[2]"]


@pytest.mark.parametrize(("name", "limit"), [("fleet", MAX_FLEET), ("depots", MAX_DEPOTS)])
def test_a_list_past_its_limit_is_refused_before_its_items_are_read(name, limit):
    (error,) = refusal(day(**{name: [None] * (limit + 1)})).each()
    assert error.field == name and f"{limit:,}" in str(error)


def test_a_priority_that_chooses_nothing_is_named():
    instance = instance_in(day({"priority": 3}))
    for penalty, is_named in ((None, True), ("auto", False)):
        warnings = routeproof.check(instance, [["Mill"]], penalty=penalty).warnings
        assert any("priority is ignored for Mill" in each for each in warnings) == is_named


@pytest.mark.parametrize("typed", ["Kühl", "kühl ", "kühl.", "ku\u0308hl"])
def test_skills_that_differ_only_in_typing_are_named(typed):
    assert "look alike" in instance_in(day({"skills": ["kühl"]}, {"skills": [typed]})).warnings[0]
    assert not instance_in(day({"skills": [typed]}, {"skills": [typed, "lift"]})).warnings
