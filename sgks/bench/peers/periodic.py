"""The problem on which the peers are compared, and a NumPy solver for its paths.

u_t = -u u_x - κ u_xx - η u_xxx - ν u_xxxx + σ(x) dW/dt, periodic on [0, 20], up to t = 3.
Run as a script, this writes the reference moments, periodic.csv, in about a minute.
"""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from brownian import drift_modes, moments_of_u, sobol_normals
from results import Array, Moments, largest_errors, read_moments

Spectrum = NDArray[np.complex128]

KAPPA, ETA, NU, LENGTH, DURATION = 0.1, 0.05, 0.02, 20.0, 3.0
TIMES = np.array([1.0, 2.0, 3.0])
TARGETS = {"mean": 1e-3, "variance": 2e-3}  # for the largest error over TIMES and OUTPUT


def grid(points: int) -> Array:
    """Evenly spaced x from 0, without the right end."""
    return LENGTH / points * np.arange(points, dtype=float)


OUTPUT = grid(100)
REFERENCE = Path(__file__).with_name("periodic.csv")
SEEDS = range(1, 6)  # a random method is judged by its median error over these
Solver = Callable[[Array], Array]  # W[half step, path] to w[time, path, x], as solve_paths


def initial(x: Array) -> Array:
    """u at t = 0."""
    return 0.3 * np.sin(2 * np.pi * x / LENGTH) + 0.15 * np.cos(4 * np.pi * x / LENGTH)


def sigma(x: Array) -> Array:
    """The strength of the noise."""
    return 0.5 + 0.25 * np.cos(2 * np.pi * x / LENGTH)


def shortfall(errors: dict[str, float]) -> float:
    """The larger of the two errors, each over its target: at most 1 if both are met."""
    return max(errors[name] / target for name, target in TARGETS.items())


def symbols(points: int) -> tuple[Spectrum, Spectrum]:
    """The factors of the linear part and of -∂ₓ/2 on a real Fourier transform."""
    k = 2 * np.pi / LENGTH * np.arange(points // 2 + 1)
    odd = np.where(2 * np.arange(len(k)) == points, 0, 1j * k)
    return KAPPA * k**2 + ETA * k**2 * odd - NU * k**4, -odd / 2


def interpolation(x: Array) -> Array:
    """The matrix that takes rows of values on the even periodic grid x to OUTPUT."""
    distance = 2 * np.pi / LENGTH * (OUTPUT - x[:, None])
    orders = np.arange(len(x) // 2 + 1)
    counts = np.where((orders == 0) | (2 * orders == len(x)), 1, 2)
    return np.asarray(np.cos(distance[:, :, None] * orders) @ counts / len(x))


def at_times(half_steps: Array) -> Array:
    """The rows for TIMES of a table over half steps."""
    every = (len(half_steps) - 1) // len(TIMES)
    return half_steps[every::every]


def left_out(steps: int, modes: int) -> Array:
    """The variance of W at every half step that its leading coordinates of Z do not hold."""
    return np.asarray(np.linspace(0, DURATION, 2 * steps + 1) - (drift_modes(DURATION, steps, modes) ** 2).sum(axis=1))


def solve_paths(noise: Array, points: int, tail: Array | None = None) -> Array:
    """w = u - σW as [time, path, x] on OUTPUT, for W[half step, path].

    Fourier collocation, and fourth-order Runge-Kutta with an integrating factor.
    The tail, from left_out, enters u² by its mean. Without it, n modes bias the mean by about 0.03/n.
    """
    x, steps = grid(points), len(noise) // 2
    h, strength, (linear, flux) = DURATION / steps, sigma(x), symbols(points)
    source, half = linear * fft.rfft(strength), np.exp(h / 2 * linear)
    missing = np.outer(np.zeros(len(noise)) if tail is None else tail, strength**2)

    def rate(w: Spectrum, half_step: int) -> Spectrum:
        brownian = noise[half_step, :, None]
        u = fft.irfft(w, points) + brownian * strength
        return np.asarray(flux * fft.rfft(u * u + missing[half_step]) + brownian * source)

    state, frames = np.tile(fft.rfft(initial(x)), (noise.shape[1], 1)), []
    for step in range(steps):
        first, state = half * rate(state, 2 * step), half * state
        second = rate(state + h / 2 * first, 2 * step + 1)
        third = rate(state + h / 2 * second, 2 * step + 1)
        fourth = rate(half * (state + h * third), 2 * step + 2)
        state = half * (state + h / 6 * (first + 2 * (second + third))) + h / 6 * fourth
        if (step + 1) * len(TIMES) % steps == 0:
            frames.append(fft.irfft(state, points))
    return np.asarray(np.stack(frames) @ interpolation(x))


def moments(solver: Solver, steps: int, xi: Array) -> Moments:
    """The moments of u over the paths whose leading coordinates of Z are the rows of xi."""
    noise = drift_modes(DURATION, steps, xi.shape[1]) @ xi.T
    return moments_of_u(solver(noise), at_times(noise), sigma(OUTPUT), TIMES)


def errors_of(got: Moments) -> dict[str, float]:
    """The largest errors against the reference."""
    return largest_errors(got, read_moments(REFERENCE))


def median_errors(job: Callable[[int], Moments]) -> dict[str, float]:
    """The median over SEEDS of each error of job(seed)."""
    runs = [errors_of(job(seed)) for seed in SEEDS]
    return {name: float(np.median([run[name] for run in runs])) for name in TARGETS}


def resolution(make: Callable[[int, int], Solver], choices: Iterable[tuple[int, int]]) -> tuple[int, int, dict[str, float]]:
    """The first points and steps at which make(points, steps) uses at most half of the error allowed, and that bias."""
    xi = sobol_normals(256, 16, 0)
    exact = moments(lambda noise: solve_paths(noise, 96), 150, xi)
    for points, steps in choices:
        with np.errstate(all="ignore"):
            bias = largest_errors(moments(make(points, steps), steps, xi), exact)
        if shortfall(bias) <= 0.5:
            return points, steps, bias
    raise RuntimeError("no resolution tried is accurate enough")


SPECTRAL = sorted(((points, steps) for points in (24, 32, 48, 64) for steps in (12, 18, 30, 60)), key=lambda c: c[0] * c[1])


def write_reference() -> None:
    """Average 8 scramblings of 8,192 Sobol paths, of 64 coordinates, on 64 points and 90 steps."""

    def solver(noise: Array) -> Array:
        return np.concatenate([solve_paths(part, 64, left_out(90, 64)) for part in np.hsplit(noise, 32)], axis=1)

    runs = np.array([moments(solver, 90, sobol_normals(8192, 64, seed)) for seed in range(100, 108)])
    columns = [*np.meshgrid(TIMES, OUTPUT, indexing="ij"), *runs.mean(0), *runs.std(0, ddof=1) / np.sqrt(len(runs))]
    header = "t,x,mean,variance,mean_stderr,variance_stderr"
    np.savetxt(REFERENCE, np.column_stack([c.ravel() for c in columns]), fmt="%.7g", delimiter=",", header=header, comments="")


if __name__ == "__main__":
    write_reference()
