"""Times the demand models on open routes with no fleet limit, and prints a Markdown table.

python -m benchmarks.uncertainty FOLDER [--seed N]
"""

import argparse
import time
from pathlib import Path

import routeproof

NAMES = ("A-n32-k5", "A-n37-k6", "P-n40-k5", "E-n51-k5")
JOB = {"variant": "open", "vehicles": "unlimited", "demand_cv": 0.2, "threads": 1}
MODELS: dict[str, dict[str, float]] = {
    "mean": {},
    "quantile": {},
    "normal": {},
    "scenarios": {},
    "joint": {"samples": 100, "time_limit": 300},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the instances, at any depth")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    files = {path.stem: path for path in arguments.folder.rglob("*.vrp")}
    if missing := [name for name in NAMES if name not in files]:
        parser.error(f"{arguments.folder} lacks {', '.join(missing)}")
    print("| Instance | Model | Cost | Gap | Routes | Reliability | CPU seconds |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for name in NAMES:
        instance = routeproof.read(files[name])
        for model, settings in MODELS.items():
            values = {**JOB, **settings, "demand_model": model, "seed": arguments.seed}
            started = time.process_time()
            result = routeproof.solve(instance, routeproof.Options.from_dict(values))
            seconds = time.process_time() - started
            print(f"| {name} | `{model}` | {_figures(result)} | {seconds:.1f} |", flush=True)


def _figures(result: routeproof.Result) -> str:
    if not result.routes:
        return f"{result.status} | | |"
    gap = "proved" if result.status == "optimal" else f"{result.gap:.2%}"
    return f"{result.objective:g} | {gap} | {len(result.routes)} | {result.reliability:.1%}"


if __name__ == "__main__":
    main()
