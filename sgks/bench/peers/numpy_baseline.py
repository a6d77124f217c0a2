"""Time three jobs on test problem 4 in NumPy: the paper's scheme, a chaos solve and a Sobol ensemble."""

import argparse
import importlib.util
import sys
from pathlib import Path
from types import ModuleType

import numpy as np

import pinned
from results import emit, fastest, largest_errors, read_moments

FUNCTIONS = ("test_problem", "paper_scheme", "chaos_moments", "sobol_moments")


def load(path: Path) -> ModuleType:
    """Import a Python file that has the four functions of pinned.py."""
    spec = importlib.util.spec_from_file_location("timed_solver", path)
    if not path.is_file() or spec is None or spec.loader is None:
        sys.exit(f"--module: {path} is not a Python file")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    if missing := [name for name in FUNCTIONS if not hasattr(module, name)]:
        sys.exit(f"--module: {path} must define {', '.join(missing)}, as pinned.py does")
    return module


def main() -> None:
    """Print one line per job. The errors are against the solver's test data."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--module", type=Path, metavar="FILE", help="time this file's functions in place of those of pinned.py")
    parser.add_argument("--runs", type=int, default=2, help="warm runs, of which the best counts (default 2)")
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    sys.dont_write_bytecode = True  # leave nothing beside the user's file
    solver = load(options.module) if options.module else pinned
    problem, x = solver.test_problem(4), np.linspace(0, 20, 101)
    reference = read_moments(Path(__file__).parents[2] / "testdata" / "moments.csv", 4)

    seconds, (_, u) = fastest(lambda: solver.paper_scheme(problem), options.runs)
    moments = u[200::200, 0], (u[200::200, 1:] ** 2).sum(axis=1)
    emit("paper_scheme", seconds, largest_errors(moments, (reference[0][:, :-1], reference[1][:, :-1])))

    seconds, moments = fastest(lambda: solver.chaos_moments(problem, x, 64, 24, 48, 150), options.runs)
    emit("chaos_moments", seconds, largest_errors(moments, reference))

    seconds, moments = fastest(lambda: solver.sobol_moments(problem, x, 4096, 1, 48, 150, 32), options.runs)
    emit("sobol_moments", seconds, largest_errors(moments, reference))


if __name__ == "__main__":
    main()
