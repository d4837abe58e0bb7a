"""Root bounds of `method=cut` against the papers' tables."""

import pytest

from tests.solver.cuts.points import root_of


@pytest.mark.parametrize(
    ("name", "cuts", "bound", "optimum"),
    [
        ("E-n51-k5", ["capacity"], 514.524, 521),  # Table 3
        ("E-n30-k3", ["capacity", "framed"], 532.5, 534),  # Table 4
        ("E-n51-k5", ["capacity", "comb"], 517.111, 521),  # Table 5
    ],
)
def test_each_family_reaches_the_bound_of_augerat(instances, name, cuts, bound, optimum):
    result = root_of(instances, name, method="cut", cuts=cuts)
    assert bound * (1 - 5e-4) <= result.root_bound <= optimum
    assert set(cuts) == set(result.cuts) - {"feasibility"}


@pytest.mark.parametrize(
    ("name", "bound", "optimum"), [("A-n34-k5", 494.313, 508.173), ("E-n23-k3", 428.66, 442.984)]
)
def test_open_routes_reach_the_bound_of_letchford(instances, name, bound, optimum):
    result = root_of(instances, name, method="cut", variant="open", rounding="exact")
    assert bound <= result.root_bound <= optimum


@pytest.mark.parametrize("method", ["cut", "flow"])
def test_the_root_alone_goes_on_after_rounding_has_settled_it(instances, method):
    result = root_of(instances, "E-n22-k4", method=method)
    assert result.status == "optimal"
    assert result.root_bound == pytest.approx(375)
