"""The periodic problem by chaospy's point collocation around the NumPy path solver of periodic.py."""

from functools import partial

import chaospy
import numpy as np

import periodic
from brownian import drift_modes
from results import Moments, emit, fastest

# Coordinates, order and paths, by rising cost.
RUNGS = [(6, 5, 2048), (6, 5, 4096), (8, 6, 4096), (8, 6, 8192), (8, 7, 16384)]
HYPERBOLIC = 0.6  # the exponent of the truncation


def job(points: int, steps: int, modes: int, order: int, paths: int) -> Moments:
    """Fit w in Hermite polynomials of the leading coordinates of Z, and read the moments off the coefficients."""
    law = chaospy.Iid(chaospy.Normal(), modes)
    expansion = chaospy.generate_expansion(order, law, normed=True, cross_truncation=HYPERBOLIC)
    xi, series = law.sample(paths, rule="sobol"), drift_modes(periodic.DURATION, steps, modes)
    w = periodic.solve_paths(series @ xi, points, periodic.left_out(steps, modes)).swapaxes(0, 1).reshape(paths, -1)
    _, fit, table = chaospy.fit_regression(expansion, xi, w, retall=2)
    fit = fit.reshape(len(expansion), len(periodic.TIMES), -1)
    noise = np.linalg.lstsq(table, (periodic.at_times(series) @ xi).T)[0][:, :, None]  # W's own coefficients
    strength = periodic.sigma(periodic.OUTPUT)
    return fit[0], (fit * (fit + 2 * strength * noise))[1:].sum(axis=0) + strength**2 * periodic.TIMES[:, None]


def main() -> None:
    """Time the first rung that meets the targets, or else the last."""
    points, steps, _ = periodic.resolution(lambda points, _: partial(periodic.solve_paths, points=points), periodic.SPECTRAL)
    for modes, order, paths in RUNGS:
        run = partial(job, points, steps, modes, order, paths)
        errors = periodic.errors_of(run())
        if periodic.shortfall(errors) <= 1:
            break
    emit(f"chaospy {chaospy.__version__} on NumPy paths", fastest(run, 2)[0], errors,
         f"order {order} in {modes} variables, {paths} paths, {points} points, {steps} steps")


if __name__ == "__main__":
    main()
