"""The periodic problem by a batched spectral solver in JAX, on scrambled Sobol paths.

It runs in single precision, which is JAX's default and is enough for the accuracy asked.
"""

import jax
import jax.numpy as jnp
import numpy as np

import periodic
from brownian import sobol_normals
from results import Array, Moments, emit, fastest, timed

MODES = 16  # coordinates of each path


def make(points: int, steps: int, tail: Array | None = None) -> periodic.Solver:
    """The method of periodic.solve_paths, compiled."""
    x, h = periodic.grid(points), periodic.DURATION / steps
    strength, (linear, flux) = periodic.sigma(x), periodic.symbols(points)
    source, half = linear * np.fft.rfft(strength), np.exp(h / 2 * linear)
    start, output = np.fft.rfft(periodic.initial(x)), periodic.interpolation(x)

    missing = np.zeros(2 * steps + 1) if tail is None else tail

    def rate(w: jax.Array, noise: jax.Array) -> jax.Array:
        brownian, variance = noise[1:, None], noise[0]
        u = jnp.fft.irfft(w, points) + brownian * strength
        return jnp.fft.rfft(u * u + variance * strength**2) * flux + brownian * source

    def step(state: jax.Array, noise: jax.Array) -> tuple[jax.Array, None]:
        first, state = rate(state, noise[0]) * half, state * half
        second = rate(state + h / 2 * first, noise[1])
        third = rate(state + h / 2 * second, noise[1])
        fourth = rate((state + h * third) * half, noise[2])
        return (state + h / 6 * (first + 2 * (second + third))) * half + h / 6 * fourth, None

    def frame(state: jax.Array, noise: jax.Array) -> tuple[jax.Array, jax.Array]:
        state = jax.lax.scan(step, state, noise)[0]
        return state, jnp.fft.irfft(state, points) @ output

    @jax.jit
    def solve(noise: jax.Array) -> jax.Array:
        paths, noise = noise.shape[1], jnp.column_stack([missing, noise])
        stages = jnp.stack([noise[:-1:2], noise[1::2], noise[2::2]], axis=1)
        return jax.lax.scan(frame, jnp.tile(start, (paths, 1)), stages.reshape(len(periodic.TIMES), -1, 3, 1 + paths))[1]

    return lambda noise: np.asarray(solve(noise), dtype=float)


def main() -> None:
    """Find the fewest paths that meet the targets, and time them."""
    points, steps, _ = periodic.resolution(make, periodic.SPECTRAL)
    solver, paths = make(points, steps, periodic.left_out(steps, MODES)), 128

    def job(seed: int) -> Moments:
        return periodic.moments(solver, steps, sobol_normals(paths, MODES, seed))

    while periodic.shortfall(errors := periodic.median_errors(job)) > 1 and paths < 1 << 14:
        paths *= 2
    jax.clear_caches()
    first = timed(lambda: job(1))[0]
    emit(f"JAX {jax.__version__}, spectral, Sobol paths", fastest(lambda: job(1), 5)[0], errors,
         f"{paths} paths, {points} points, {steps} steps", first=first)


if __name__ == "__main__":
    main()
