"""Travel times between stops."""

import pytest

import routeproof
from routeproof.errors import InputError
from routeproof.formats import from_native


def test_a_travel_time_that_overflows_is_refused_and_not_taken_for_a_closed_road():
    far = {"id": "a", "x": 1000, "y": 0, "demand": 1}
    instance = from_native({"capacity": 1, "depot": {"x": 0, "y": 0}, "customers": [far]})
    with pytest.raises(InputError, match="travel times are too large"):
        routeproof.solve(instance, speed=1e-308, threads=1)
