"""Drives other solvers: `python peers.py PEER < task.json` prints a result shaped like ours.

It runs in the peers' own environment and imports nothing of the project. VRPSolverEasy's terms
allow research and testing only, so it is never a dependency. Its release 0.1.2 holds the solver.
"""

import json
import math
import sys
import time
from dataclasses import dataclass
from typing import Any

Routes = list[list[int]]


@dataclass
class Answer:
    routes: Routes
    lower: float | None = None
    proved: bool = False


class Task:
    def __init__(self, values: dict[str, Any]) -> None:
        self._deadline = time.monotonic() + values["time_limit"]
        self.warm_up: float = values["peer_warm_up"]
        self.threads: int = values["threads"]
        self.demands: list[int] = values["demands"]
        self.capacity: int = values["capacity"]
        self.nodes = range(len(self.demands))
        self.fleet: int = values["vehicles"] or len(self.demands) - 1
        self.is_open = values["variant"] == "open"
        self.legs = [[math.dist(a, b) for b in values["points"]] for a in values["points"]]
        self.scale = 10**5
        """For the peers that take only whole numbers."""
        if values["rounding"] == "nearest":
            self.legs, self.scale = [[math.floor(d + 0.5) for d in row] for row in self.legs], 1
        for row in self.legs if self.is_open else []:
            row[0] = 0

    @property
    def seconds_left(self) -> float:
        return max(0.1, self._deadline - time.monotonic())

    def cost(self, routes: Routes) -> float:
        return sum(self.legs[a][b] for r in routes for a, b in zip([0, *r], [*r, 0], strict=True))


def with_pyvrp(task: Task, seconds: float | None = None) -> Answer:
    import numpy as np
    import pyvrp

    legs = np.rint(np.array(task.legs) * task.scale).astype(np.int64)
    # Loads are scaled as legs are, which keeps PyVRP's penalties within their range.
    clients = [pyvrp.Client(node, [task.demands[node] * task.scale]) for node in task.nodes[1:]]
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in task.nodes],
        clients,
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(task.fleet, [task.capacity * task.scale])],
        [legs],
        [0 * legs],
    )
    stop = pyvrp.stop.MaxRuntime(task.seconds_left if seconds is None else seconds)
    best = pyvrp.solve(data, stop, collect_stats=False).best
    routes = [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]
    return Answer(routes if best.is_feasible() else [])


def with_vrpsolver(task: Task) -> Answer:
    """Branch-cut-and-price, given the cost of a plan from PyVRP to beat."""
    from VRPSolverEasy.src import solver

    first = with_pyvrp(task, task.warm_up).routes
    model = solver.Model()
    model.add_depot(0)
    model.add_vehicle_type(1, 0, 0, capacity=task.capacity, max_number=task.fleet, var_cost_dist=1)
    for head in task.nodes[1:]:
        model.add_customer(head, demand=task.demands[head])
    for tail in task.nodes:
        # Open routes need directed links: over undirected ones it has proved false bounds.
        for head in task.nodes if task.is_open else task.nodes[tail:]:
            if head != tail:
                model.add_link(tail, head, is_directed=task.is_open, distance=task.legs[tail][head])
    to_beat = task.cost(first) + 0.1 if first else 1e7
    model.set_parameters(time_limit=task.seconds_left, upper_bound=to_beat, print_level=-2)
    model.solve()
    if model.solution.is_defined():
        first = [[stop for stop in route.point_ids if stop] for route in model.solution.routes]
    return Answer(first, model.statistics.best_lb, proved=model.status == 0)


def with_cp_sat(task: Task) -> Answer:
    """The textbook model: the multiple-circuit constraint, and a load that grows along each arc."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    arcs = {(a, b): model.new_bool_var("") for a in task.nodes for b in task.nodes if a != b}
    model.add_multiple_circuit([(a, b, arc) for (a, b), arc in arcs.items()])
    model.add(sum(arcs[0, b] for b in task.nodes[1:]) <= task.fleet)
    loads = [model.new_int_var(demand, task.capacity, "") for demand in task.demands]
    for (a, b), arc in arcs.items():
        if 0 not in (a, b):
            model.add(loads[b] - loads[a] >= task.demands[b]).only_enforce_if(arc)
    model.minimize(sum(int(task.legs[a][b] * task.scale) * arc for (a, b), arc in arcs.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = task.threads
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = task.seconds_left
    status = solver.solve(model)
    routes: Routes = []
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        driven = [leg for leg, arc in arcs.items() if solver.value(arc)]
        successor = dict(driven)
        for route in (routes := [[b] for a, b in driven if a == 0]):
            while successor[route[-1]]:
                route.append(successor[route[-1]])
    return Answer(routes, solver.best_objective_bound / task.scale, status == cp_model.OPTIMAL)


def main() -> None:
    peers: dict[str, Any] = {
        "vrpsolver": with_vrpsolver,
        "plain-cp-sat": with_cp_sat,
        "pyvrp": with_pyvrp,
    }
    answer = peers[sys.argv[1]](Task(json.load(sys.stdin)))
    result = {
        "status": "optimal" if answer.proved else "feasible" if answer.routes else "unknown",
        "lower_bound": answer.lower,
        "routes": [{"stops": [stop + 1 for stop in route]} for route in answer.routes],
    }
    print(f"\n{json.dumps(result)}", flush=True)


if __name__ == "__main__":
    main()
