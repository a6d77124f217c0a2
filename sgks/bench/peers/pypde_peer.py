"""The periodic problem by Monte Carlo in py-pde, with its finite differences and compiled stepper.

The accuracy asked takes too many paths to run. So a few hundred are timed on every core, and the
time is scaled to the number of paths at which their sampling error would meet the targets.
"""

import multiprocessing
import os
from functools import cache

import numpy as np
import pde
from pde.solvers import EulerSolver

import periodic
from results import Array, emit, timed

PATHS = 256


@cache
def make(points: int, steps: int) -> periodic.Solver:
    """py-pde's own noise is white in x. So ours is added between calls of its deterministic stepper."""
    grid = pde.CartesianGrid([(0, periodic.LENGTH)], points, periodic=True)
    x, h = grid.axes_coords[0], periodic.DURATION / steps
    equation = pde.PDE({"u": f"-d_dx(u**2 / 2 + {periodic.ETA} * laplace(u)) - laplace({periodic.KAPPA} * u + {periodic.NU} * laplace(u))"})
    stable = 1.8 / (16 * periodic.NU * (points / periodic.LENGTH) ** 4)
    field, strength, output = pde.ScalarField(grid), periodic.sigma(x), periodic.interpolation(x)
    advance = EulerSolver(equation, backend="numba").make_stepper(field, h / np.ceil(h / stable))

    def one(noise: Array) -> list[Array]:
        w, frames = periodic.initial(x), []
        for step, brownian in enumerate(noise[1::2]):
            field.data[:] = w + strength * brownian
            advance(field, step * h, (step + 1) * h)
            w = field.data - strength * brownian
            if (step + 1) * len(periodic.TIMES) % steps == 0:
                frames.append(w @ output)
        return frames

    return lambda noise: np.stack([one(path) for path in noise.T], axis=1)


def solve(points: int, steps: int, noise: Array) -> Array:
    """One process's share of the paths."""
    return make(points, steps)(noise)


def main() -> None:
    """Time PATHS paths, and print the estimate for as many as are needed."""
    points, steps, bias = periodic.resolution(make, [(160, 60), (200, 60)])
    increments = np.random.default_rng(1).normal(0, np.sqrt(periodic.DURATION / (2 * steps)), (2 * steps, PATHS))
    noise = np.vstack([np.zeros(PATHS), increments.cumsum(axis=0)])
    cores = os.cpu_count() or 1
    with multiprocessing.get_context("fork").Pool(cores) as pool:  # the processes inherit the compiled stepper
        seconds, parts = timed(lambda: pool.starmap(solve, [(points, steps, part) for part in np.array_split(noise, cores, axis=1)]))
    w = np.concatenate(parts, axis=1)
    w -= w.mean(axis=1, keepdims=True)
    power = w * (w + 2 * periodic.sigma(periodic.OUTPUT) * periodic.at_times(noise)[:, :, None])
    deviations = {"mean": float(w.std(axis=1).max()), "variance": float(power.std(axis=1).max())}
    # Generously, the largest standard error alone may use up the whole of a target.
    needed = 10_000 * np.ceil(periodic.shortfall(deviations) ** 2 / 10_000)
    errors = {name: max(bias[name], deviation / np.sqrt(needed)) for name, deviation in deviations.items()}
    emit(f"py-pde {pde.__version__}, Monte Carlo", seconds * needed / PATHS, errors,
         f"{needed:.0f} paths, {points} points; scaled from {PATHS} paths")


if __name__ == "__main__":
    main()
