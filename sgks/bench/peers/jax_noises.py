"""The chaotic equation under 64 noises, by ETDRK4 with Gaussian increments in compiled JAX, in double precision.

It is the problem of noises.go. The argument is the number of points, of which the 2/3 rule keeps
two thirds as modes. Of several batch sizes, the quickest is reported. Dense products in place of
the FFT take twice as long.
"""

import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import jax
import jax.numpy as jnp
import numpy as np

from results import Array, emit, fastest

jax.config.update("jax_enable_x64", True)

LENGTH, DURATION, STEPS, FRAMES, PATHS, WAVES, SIGMA = 100.0, 100.0, 600, 6, 256, 32, 0.05
STEP = DURATION / STEPS
POINTS = int(sys.argv[1]) if len(sys.argv) > 1 else 192
KEPT = (POINTS + 2) // 3  # complex modes

K = 2 * np.pi / LENGTH * np.arange(KEPT)
RATE = K**2 - K**4


def weights() -> list[Array]:
    """Those of Cox and Matthews, by the contour integrals of Kassam and Trefethen."""
    z = STEP * RATE[:, None] + np.exp(1j * np.pi * (np.arange(32) + 0.5) / 32)
    e = np.exp(z)
    parts = [(np.exp(z / 2) - 1) / z, (-4 - z + e * (4 - 3 * z + z * z)) / z**3, (2 + z + e * (z - 2)) / z**3,
             (-4 - 3 * z - z * z + e * (4 - z)) / z**3]
    return [np.exp(STEP * RATE / 2), np.exp(STEP * RATE)] + [STEP * part.mean(axis=1).real for part in parts]


def make(batch: int) -> Callable[[int], Array]:
    """The function that solves a batch of paths from a seed, and returns u[frame, path, x].

    The state holds the real parts of the modes and then the imaginary parts. NumPy draws the
    increments, since it is quicker at that than JAX is on a CPU.
    """
    half, full, q, first, middle, last = (np.tile(w, 2) for w in weights())
    angle = 2 * np.pi * np.arange(POINTS) / POINTS
    start = np.fft.rfft(np.cos(angle) * (1 + np.sin(angle)))[:KEPT]
    forced = slice(1, WAVES + 1)  # each increment has the variance of the Ornstein-Uhlenbeck process
    size = SIGMA * POINTS / 2 * np.sqrt(np.expm1(2 * STEP * RATE[forced]) / (2 * RATE[forced]))

    def values(v: jax.Array) -> jax.Array:
        return jnp.fft.irfft(jax.lax.complex(v[:, :KEPT], v[:, KEPT:]), POINTS)

    def rate(v: jax.Array) -> jax.Array:
        c = jnp.fft.rfft(values(v) ** 2)[:, :KEPT]
        return jnp.concatenate([K / 2 * c.imag, -K / 2 * c.real], axis=1)

    def step(v: jax.Array, normals: jax.Array) -> tuple[jax.Array, None]:
        nv = rate(v)
        a = half * v + q * nv
        na = rate(a)
        nb = rate(half * v + q * na)
        nc = rate(half * a + q * (2 * nb - nv))
        kick = jnp.pad(size * normals, ((0, 0), (0, 0), (1, KEPT - WAVES - 1))).reshape(batch, -1)
        return full * v + first * nv + 2 * middle * (na + nb) + last * nc + kick, None

    def frame(v: jax.Array, normals: jax.Array) -> tuple[jax.Array, jax.Array]:
        v = jax.lax.scan(step, v, normals)[0]
        return v, values(v)

    solve = jax.jit(lambda normals: jax.lax.scan(frame, jnp.tile(np.concatenate([start.real, start.imag]), (batch, 1)), normals)[1])
    shape = (FRAMES, STEPS // FRAMES, batch, 2, WAVES)
    return lambda seed: np.asarray(solve(np.random.Generator(np.random.SFC64(seed)).standard_normal(shape)))


def main() -> None:
    """Time each set-up, with a thread for each core, and print the quickest with its mean variance at the end."""
    timings = []
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        for batch in (32, 64, 128):
            solver = make(batch)

            def job() -> float:
                u = np.concatenate(list(threads.map(solver, range(PATHS // batch))), axis=1)
                return float(u.var(axis=1, ddof=1)[-1].mean())

            timings.append((*fastest(job, 3), f"{POINTS} points, {2 * KEPT} modes, batches of {batch}"))
    seconds, variance, sizes = min(timings)
    emit(f"JAX {jax.__version__}", seconds, {"variance": variance}, sizes)


if __name__ == "__main__":
    main()
