"""Every row of cases/expected.csv. Its optima were found by exhaustion."""

import csv
import json

import pytest

from tests.formats.samples import case

ROWS = list(csv.DictReader(case("expected.csv").decode().splitlines()))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags']}".strip())
def test_case(routeproof, row):
    run = routeproof(f"solve {row['file']} {row['flags']} --threads 1 --json --output plan.json")
    if row["expect"] == "refused":
        assert (run.status, run.out) == (2, "")
        assert row["mentions"] in run.err.rpartition(row["file"])[2]
        return
    result = json.loads(run.out)
    if row["expect"] == "infeasible":
        assert (run.status, result["status"]) == (3, "infeasible")
        assert row["mentions"] in result["reason"]
        return
    optimum = pytest.approx(float(row["expect"]), rel=1e-6)
    assert (run.status, result["status"], result["objective"]) == (0, "optimal", optimum)
    checked = routeproof(f"check {row['file']} plan.json {row['flags']} --json")
    assert (checked.status, json.loads(checked.out)["objective"]) == (0, optimum)
