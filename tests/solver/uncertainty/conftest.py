from dataclasses import replace

import pytest

from tests.solver.uncertainty.reference import crowded_instance


@pytest.fixture
def observed():
    """Seven customers, each with a spread and 20 scenarios."""
    return crowded_instance(0)


@pytest.fixture
def plain(observed):
    """The same customers with nothing but their mean demand."""
    customers = tuple(replace(c, demand_sd=None, scenarios=None) for c in observed.customers)
    return replace(observed, customers=customers)
