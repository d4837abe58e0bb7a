"""`--locked-routes`."""

import json
from pathlib import Path

from tests.service.desk import LINE


def test_a_plans_file_is_locked_with_its_vehicles_and_nothing_is_called_optimal(routeproof):
    fleet = [{"id": "Van", "count": 2}, {"id": "Hired", "fixed_cost": 5}]
    Path("day.json").write_text(json.dumps({**LINE, "fleet": fleet}))
    Path("kept.json").write_text(json.dumps([{"stops": ["c", "a"], "vehicle_type": "Hired"}]))
    run = routeproof("solve day.json --locked-routes kept.json --threads 1 -o plan.csv")
    assert run.out.startswith("Proved best with 1 locked route kept: 15 with 2 routes.")
    assert "c > a  (locked)" in run.out
    assert "optimal" not in run.out
    assert routeproof("check day.json plan.csv --locked-routes kept.json").status == 0
    everything = routeproof("solve day.json --locked-routes plan.csv --json")
    assert json.loads(everything.out)["objective"] == 15
