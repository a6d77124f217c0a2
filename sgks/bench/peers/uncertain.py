"""The periodic problem with uncertain inputs, and a NumPy solver that takes all draws at once.

Run as a script, this writes the reference values, uncertain.json, in about a minute.
"""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import fft

import periodic
from brownian import drift_modes, sobol_normals
from periodic import DURATION, LENGTH, OUTPUT, Spectrum
from results import Array

REFERENCE = Path(__file__).with_name("uncertain.json")
TARGETS = {**periodic.TARGETS, "indices": 1e-3}  # the largest errors allowed
Statistics = dict[str, Array]  # at t = 3: mean[x], variance[x], and the total indices of the inputs and any noise, over all x


@dataclass(frozen=True)
class Study:
    """Inputs that are uniform on their ranges."""

    name: str
    ranges: dict[str, tuple[float, float]]
    noisy: bool

    def errors(self, got: Statistics) -> dict[str, float]:
        """The largest errors against the reference."""
        want = json.loads(REFERENCE.read_text())[self.name]
        return {name: float(np.abs(got[name] - want[name]).max()) for name in TARGETS}

    def shortfall(self, errors: dict[str, float]) -> float:
        """The largest error over its target."""
        return float(np.max([errors[name] / target for name, target in TARGETS.items()]))


# As in uncertain.go. The amplitude multiplies the initial value.
STUDIES = [
    Study("quiet", {"kappa": (0.05, 0.15), "eta": (0.0, 0.1), "nu": (0.01, 0.03), "amplitude": (1.0, 3.0)}, False),
    Study("noisy", {"nu": (0.01, 0.03), "amplitude": (0.5, 1.5)}, True),
]


def solve(study: Study, inputs: Array, xi: Array, points: int, steps: int) -> Array:
    """u as [draw, x] at t = 3, for inputs[input, draw] and the leading coordinates xi[mode, draw] of Z.

    It is the scheme of periodic.solve_paths, with coefficients of its own for each draw.
    """
    value = {"kappa": periodic.KAPPA, "eta": periodic.ETA, **dict(zip(study.ranges, inputs[:, :, None]))}
    x, h, k = periodic.grid(points), DURATION / steps, 2 * np.pi / LENGTH * np.arange(points // 2 + 1)
    flux = periodic.symbols(points)[1]
    linear = k**2 * (value["kappa"] - 2 * value["eta"] * flux - value["nu"] * k**2)
    half, strength = np.exp(h / 2 * linear), periodic.sigma(x)
    if study.noisy:
        noise, source = drift_modes(DURATION, steps, len(xi)) @ xi, linear * fft.rfft(strength)
        missing = np.outer(periodic.left_out(steps, len(xi)), strength**2)

    def rate(w: Spectrum, half_step: int) -> Spectrum:
        u = fft.irfft(w, points)
        if not study.noisy:
            return np.asarray(flux * fft.rfft(u * u))
        brownian = noise[half_step, :, None]
        return np.asarray(flux * fft.rfft((u + brownian * strength) ** 2 + missing[half_step]) + brownian * source)

    state = value["amplitude"] * fft.rfft(periodic.initial(x))
    for at in range(0, 2 * steps, 2):
        first, state = half * rate(state, at), half * state
        second = rate(state + h / 2 * first, at + 1)
        third = rate(state + h / 2 * second, at + 1)
        state = half * (state + h / 6 * (first + 2 * (second + third))) + h / 6 * rate(half * (state + h * third), at + 2)
    u = fft.irfft(state, points) @ periodic.interpolation(x)
    return np.asarray(u + np.outer(noise[-1], periodic.sigma(OUTPUT)) if study.noisy else u)


def statistics(mean: Array, variance: Array, totals: list[float], steps: int, modes: int) -> Statistics:
    """Add the variance of the noise that so many modes leave out, and turn parts of the variance into indices."""
    if modes > 0:
        tail = periodic.left_out(steps, modes)[-1] * periodic.sigma(OUTPUT) ** 2
        variance, totals = variance + tail, [*totals[:-1], totals[-1] + tail.mean()]
    return {"mean": mean, "variance": variance, "indices": np.array(totals) / variance.mean()}


def tensor_statistics(u: Array, axes: list[Array], steps: int, modes: int) -> Statistics:
    """Those of u[node, x] on a tensor rule with these weights along its axes. A total index is E Var(u | all else)."""
    u = u.reshape(*map(len, axes), -1)

    def expectation(values: Array) -> Array:
        for axis in axes:
            values = np.tensordot(axis, values, 1)
        return values

    mean = expectation(u)
    totals = [float(expectation((u - np.average(u, i, axis, keepdims=True)) ** 2).mean()) for i, axis in enumerate(axes)]
    return statistics(mean, expectation((u - mean) ** 2), totals, steps, modes)


def reference(study: Study, nodes: int, paths: int, modes: int, points: int, steps: int) -> Statistics:
    """Take every combination of Gauss-Legendre nodes and Sobol paths."""
    z, weights = np.polynomial.legendre.leggauss(nodes)
    inputs = np.array(np.meshgrid(*[(a + b + (b - a) * z) / 2 for a, b in study.ranges.values()], indexing="ij")).reshape(len(study.ranges), -1)
    if study.noisy:
        xi = sobol_normals(paths, modes, 100).T
        u = np.array([np.concatenate([solve(study, np.tile(y[:, None], 256), part, points, steps) for part in np.hsplit(xi, paths // 256)]) for y in inputs.T])
        axes = [weights / 2] * len(study.ranges) + [np.full(paths, 1 / paths)]
    else:
        u, axes = solve(study, inputs, np.empty((0, 0)), points, steps), [weights / 2] * len(study.ranges)
    return tensor_statistics(u, axes, steps, modes)


if __name__ == "__main__":
    quiet, noisy = STUDIES
    values = {quiet.name: reference(quiet, 7, 0, 0, 192, 120), noisy.name: reference(noisy, 3, 32768, 32, 48, 30)}
    REFERENCE.write_text(json.dumps({study: {name: [float(f"{v:.7g}") for v in row] for name, row in each.items()} for study, each in values.items()}) + "\n")
