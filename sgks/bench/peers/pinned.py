"""The paper's test problems in NumPy: its own scheme, a chaos expansion and a Sobol ensemble.

The equation is u_t = -u u_x - κ u_xx - η u_xxx - ν u_xxxx + dW/dt on an interval of length 20,
with u = W at both ends, and u_x and u_xx equal at the two ends.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import expm, solve_triangular
from scipy.special import roots_hermitenorm

from brownian import cosine_modes, drift_modes, moments_of_u, sobol_normals
from results import Array, Moments

KAPPA, NU, LENGTH, DURATION = 0.1, 0.02, 20.0, 3.0
TIMES = np.array([1.0, 2.0, 3.0])
BATCH = 256  # paths that go through the time loop together, and fit the cache


@dataclass(frozen=True)
class Problem:
    """What differs between the test problems."""

    left: float
    eta: float
    initial: Callable[[Array], Array]


def test_problem(number: int) -> Problem:
    """The paper's problem 1, 2, 3 or 4."""
    eta, k = (0.0, 0.0, 0.05, 0.05)[number - 1], np.pi / LENGTH
    if number in (1, 3):
        return Problem(-LENGTH / 2, eta, lambda x: np.cos(k * x) / (3.5 + np.sin(k * x)))
    return Problem(0.0, eta, lambda x: (np.sin(k * x) - np.sin(2 * k * x)) / (7.5 - np.cos(k * x) + np.cos(2 * k * x) / 2))


def paper_scheme(problem: Problem, modes: int = 40, points: int = 100, steps: int = 600) -> tuple[Array, Array]:
    """The grid, and the first-order chaos coefficients [step, term, x] by differences and a predictor-corrector."""
    dx, dt = LENGTH / points, DURATION / steps
    grid = problem.left + dx * np.arange(points, dtype=float)
    stencil = (
        -KAPPA / dx**2 * np.array([0, 1, -2, 1, 0])
        - problem.eta / dx**3 * np.array([-0.5, 1, 0, -1, 0.5])
        - NU / dx**4 * np.array([1, -4, 6, -4, 1])
    )
    force, boundary = cosine_modes(np.linspace(0, DURATION, steps + 1), DURATION, modes)

    def derivative(u: Array, step: int) -> Array:
        ring = np.concatenate([u[:, -2:], u, u[:, :2]], axis=1)
        slope = (ring[:, 3:-1] - ring[:, 1:-3]) / (2 * dx)
        total: Array = stencil[0] * ring[:, :points]
        for shift in range(1, 5):
            total += stencil[shift] * ring[:, shift : shift + points]
        total[0] -= np.einsum("ix,ix->x", u, slope)
        total[1:] -= u[0] * slope[1:] + slope[0] * u[1:] - force[step, :, None]
        return total

    history = np.zeros((steps + 1, modes + 1, points))
    history[0, 0] = problem.initial(grid)

    def advance(step: int, change: Array) -> None:
        history[step + 1] = history[step] + change
        history[step + 1, 0, 0], history[step + 1, 1:, 0] = 0, boundary[step + 1]

    earlier = derivative(history[0], 0)
    advance(0, dt * earlier)
    for step in range(1, steps):
        current = derivative(history[step], step)
        advance(step, dt / 2 * (3 * current - earlier))
        advance(step, dt / 12 * (5 * derivative(history[step + 1], step + 1) + 8 * current - earlier))
        earlier = current
    return grid, history


def phi_functions(matrix: Array) -> list[Array]:
    """exp, φ1, φ2 and φ3 of a matrix, from the exponential of one block matrix."""
    n = len(matrix)
    blocks = np.eye(4 * n, k=n)
    blocks[:n, :n] = matrix
    return [np.ascontiguousarray(phi) for phi in np.hsplit(expm(blocks)[:n], 4)]


class Galerkin:
    """w = u - W in polynomials that meet the conditions on w and w_x, stepped by ETDRK4. States are rows."""

    def __init__(self, problem: Problem, x: Array, size: int, steps: int) -> None:
        # P_j - P_{j+2} vanishes at both ends. Its slopes there are equal for odd j, and
        # opposite for even j, where a multiple of the next even one cancels them.
        series = np.eye(size, size - 2) - np.eye(size, size - 2, -2)
        even = np.arange(0, size - 4, 2)
        series[:, even] -= series[:, even + 2] * (2 * even + 3) / (2 * even + 7)
        series = np.delete(series, even[-1] + 2, axis=1)
        root_mass = np.linalg.qr(series * np.sqrt(LENGTH / (2 * np.arange(size) + 1))[:, None], mode="r")
        series = solve_triangular(root_mass, series.T, trans="T").T

        def table(at: Array, order: int) -> Array:
            coefficients = legendre.legder(series, order, scl=2 / LENGTH)
            return np.asarray(legendre.legvander(at, size - 1 - order) @ coefficients)

        nodes, weights = legendre.leggauss(3 * size // 2 + 2)
        weights = weights[:, None] * LENGTH / 2
        value, slope, curvature = (table(nodes, order) for order in range(3))
        linear = (KAPPA * slope + problem.eta * curvature).T @ (weights * slope) - NU * curvature.T @ (weights * curvature)
        self.start = problem.initial(problem.left + LENGTH / 2 * (nodes + 1)) @ (weights * value)
        self.to_nodes, self.from_square = np.ascontiguousarray(value.T), weights * slope / 2
        self.to_output = table(2 * (x - problem.left) / LENGTH - 1, 0).T
        self.steps, h = steps, DURATION / steps
        self.whole, phi1, phi2, phi3 = phi_functions(h * linear)
        self.half, midway = phi_functions(h / 2 * linear)[:2]
        self.midway = h / 2 * midway
        self.final = h * (phi1 - 3 * phi2 + 4 * phi3), h * (2 * phi2 - 4 * phi3), h * (4 * phi3 - phi2)

    def solve(self, state: Array, square: Callable[[Array, int], Array]) -> Array:
        """w[time, row, x] at TIMES. square(w at the nodes, half step) gives u², and may overwrite w."""

        def flux(rows: Array, half_step: int) -> Array:
            return square(rows @ self.to_nodes, half_step) @ self.from_square

        frames = []
        for step in range(self.steps):
            drifted = state @ self.half
            first = flux(state, 2 * step)
            stage = drifted + first @ self.midway
            second = flux(stage, 2 * step + 1)
            third = flux(drifted + second @ self.midway, 2 * step + 1)
            fourth = flux(stage @ self.half + (2 * third - first) @ self.midway, 2 * step + 2)
            state = state @ self.whole
            for part, weight in zip((first, second + third, fourth), self.final):
                state += part @ weight
            if (step + 1) * len(TIMES) % self.steps == 0:
                frames.append(state @ self.to_output)
        return np.stack(frames)

    def at_times(self, half_steps: Array) -> Array:
        """The rows for TIMES of a table over half steps."""
        every = 2 * self.steps // len(TIMES)
        return half_steps[every::every]


def chaos_moments(problem: Problem, x: Array, nodes: int, modes: int, size: int, steps: int) -> Moments:
    """Moments by Gauss-Hermite nodes in the first coordinate of Z, and first-order chaos in modes more."""
    space, series = Galerkin(problem, x, size, steps), drift_modes(DURATION, steps, modes + 1)
    points, weights = roots_hermitenorm(nodes)
    weights /= weights.sum()
    noise = np.repeat(series[:, :, None], nodes, axis=2)  # W's coefficients, [half step, term, node]
    noise[:, 0] *= points

    def square(w: Array, half_step: int) -> Array:
        u = w.reshape(modes + 1, nodes, -1)
        u += noise[half_step, :, :, None]
        power = np.einsum("inx,inx->nx", u, u)
        u[1:] *= 2 * u[0]
        u[0] = power
        return w

    state = np.zeros(((modes + 1) * nodes, len(space.start)))
    state[:nodes] = space.start
    w = space.solve(state, square).reshape(len(TIMES), modes + 1, nodes, -1)
    mean = weights @ w[:, 0]
    power = (weights @ (w * (w + 2 * space.at_times(noise)[..., None]))).sum(axis=1)
    return mean, power - mean**2 + TIMES[:, None]


def sobol_moments(problem: Problem, x: Array, paths: int, seed: int, size: int, steps: int, modes: int) -> Moments:
    """Moments over scrambled Sobol points in the leading coordinates of Z."""
    space = Galerkin(problem, x, size, steps)
    noise = drift_modes(DURATION, steps, modes) @ sobol_normals(paths, modes, seed).T

    def solve(batch: Array) -> Array:
        def square(w: Array, half_step: int) -> Array:
            w += batch[half_step, :, None]
            return np.square(w, out=w)

        return space.solve(np.tile(space.start, (batch.shape[1], 1)), square)

    w = np.concatenate([solve(noise[:, i : i + BATCH]) for i in range(0, paths, BATCH)], axis=1)
    return moments_of_u(w, space.at_times(noise), np.ones_like(x), TIMES)
