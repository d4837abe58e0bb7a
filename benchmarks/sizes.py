"""Time and memory on generated instances of growing size, as a Markdown table."""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import routeproof
from benchmarks.row_flags import positive, words
from benchmarks.runs import peak_megabytes
from routeproof.generator import Recipe, generate

_STOPS_PER_ROUTE = 12
_NARROW_GAP = 0.05


class _History(routeproof.Observer):
    def __init__(self) -> None:
        self.gaps: list[tuple[float, float]] = []

    def on_bounds(self, bounds: routeproof.Bounds) -> None:
        if bounds.lower is not None and bounds.upper:
            self.gaps.append((bounds.seconds, 1 - bounds.lower / bounds.upper))

    def first_within(self, gap: float) -> str:
        return next((f"{seconds:.1f} s" for seconds, left in self.gaps if left <= gap), "-")


def measure(arguments: argparse.Namespace, customers: int) -> str:
    recipe = Recipe(customers=customers, seed=arguments.seed, stops_per_route=_STOPS_PER_ROUTE)
    history = _History()
    result = routeproof.solve(
        generate(recipe),
        variant=arguments.variant,
        threads=arguments.threads,
        time_limit=arguments.time_limit,
        observer=history,
    )
    held = peak_megabytes(resource.getrusage(resource.RUSAGE_SELF))
    cells = [
        f"{customers:,}",
        history.first_within(1),
        history.first_within(_NARROW_GAP),
        f"{result.seconds:.1f} s",
        "proved" if result.status == "optimal" else f"{result.gap or 1:.1%}",
        f"{held:,.0f} MB",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.sizes", description=__doc__)
    parser.add_argument("--customers", type=words, default="100,200,1000,2000")
    parser.add_argument("--variant", default="closed")
    parser.add_argument("--threads", type=positive, default=2)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    print(f"| Customers | First plan | Gap under {_NARROW_GAP:.0%} | End | Gap then | Memory |")
    print("|--:" * 6 + "|")
    # A process each, so that the memory is that of one solve.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for line in pool.map(partial(measure, arguments), map(int, arguments.customers)):
            print(line, flush=True)


if __name__ == "__main__":
    main()
