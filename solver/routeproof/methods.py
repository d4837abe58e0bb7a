"""The exact methods by name. Each is a module, loaded on use, with two functions:

`refusal(problem) -> str | None` says why it cannot do a job, and `run(search)` searches until the
search is settled or stopped.
"""

from importlib import import_module
from typing import Protocol, cast

from routeproof.model.problem import Problem
from routeproof.search.state import Search

_MODULES = {
    "auto": "routeproof.relaxations.auto_method",
    "price": "routeproof.relaxations.price_method",
    "cut": "routeproof.relaxations.cut_method",
    "flow": "routeproof.relaxations.flow_method",
    "cp-sat": "routeproof.cpsat.compact",
}


class ExactMethod(Protocol):
    def refusal(self, problem: Problem) -> str | None: ...

    def run(self, search: Search) -> None: ...


def method_for(problem: Problem) -> ExactMethod:
    if problem.options.variant == "relief":
        return cast(ExactMethod, import_module("routeproof.relief.method"))
    return cast(ExactMethod, import_module(_MODULES[problem.options.method]))
