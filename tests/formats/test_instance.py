"""An instance that is built in Python is checked like one from a file."""

import math

import numpy as np
import pytest

from routeproof import InputError, Instance, Stop

DEPOT = Stop("d", x=0, y=0)
A = Stop("a", x=1, y=1, demand=1)


def test_values_are_brought_into_one_form():
    given = np.array([[math.nan, 1], [2, 7]])
    instance = Instance(
        Stop(0, demand=4),
        [Stop(np.int64(1), demand=np.float32(0.5), scenarios=np.array([1, 2]))],
        distances=given,
        durations=[[0, None], [2, 0]],
    )
    given[0, 1] = 99
    assert instance.stops == (Stop("0"), Stop("1", demand=0.5, scenarios=(1, 2)))
    assert instance.distances.tolist() == [[0, 1], [2, 0]]
    assert instance.durations.tolist() == [[0, math.inf], [2, 0]]
    assert instance.warnings == ("The depot's demand of 4 is ignored.",)
    assert not instance.distances.flags.writeable


@pytest.mark.parametrize(
    ("second", "fields", "place"),
    [
        (Stop("b", x=math.nan, y=1), {}, "customers[1].x"),
        (Stop("b", x=1e16, y=1), {}, "customers[1].x"),
        (Stop("b", x=1), {}, "customers[1].y"),
        (Stop("b"), {}, "customers[1].x"),
        (Stop("b"), {"durations": np.ones((3, 3))}, "customers[1].x"),
        (Stop("b", lat=1, lon=1), {}, "customers[1].lat"),
        (Stop("b", x=1, y=1, service_time=-1), {}, "customers[1].service_time"),
        (Stop("b", x=1, y=1, demand_sd=math.inf), {}, "customers[1].demand_sd"),
        (Stop("b", x=1, y=1, scenarios=(1, 2)), {}, "customers[1].scenarios"),
        (Stop("b", x=1, y=1, scenarios=(1.0, math.nan)), {}, "customers[1].scenarios"),
        (Stop(" ", x=1, y=1), {}, "customers[1].id"),
        (A, {}, "customers[1].id"),
        ({"id": "b"}, {}, "customers[1].id"),
        (Stop("b"), {"distances": np.ones((2, 3))}, "distances"),
        (Stop("b"), {"distances": np.full((3, 3), math.nan)}, "distances[0][1]"),
        (Stop("b"), {"distances": np.full((3, 3), 1e18)}, "distances[0][1]"),
        (Stop("b", x=1, y=1), {"capacities": [5, 0]}, "capacities"),
        (Stop("b", x=1, y=1), {"vehicles": 2.5}, "vehicles"),
        (Stop("b", x=1, y=1), {"variant": "round"}, "variant"),
    ],
)
def test_a_fault_names_its_place(second, fields, place):
    with pytest.raises(InputError) as caught:
        Instance(DEPOT, (A, second), **fields)
    assert caught.value.field == place
