"""The chaotic equation under 64 noises, by ETDRK4 with Gaussian increments in compiled JAX, in double precision.

It is the problem of noises.go. Products are formed on the 128 points and dealiased by the 2/3 rule,
which is cheaper than keeping all 128 modes. Of several set-ups, the quickest is reported.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import jax
import jax.numpy as jnp
import numpy as np

from results import Array, emit, fastest

jax.config.update("jax_enable_x64", True)

LENGTH, DURATION, POINTS, STEPS, FRAMES, PATHS, WAVES, SIGMA = 100.0, 100.0, 128, 600, 6, 256, 32, 0.05
STEP = DURATION / STEPS
KEPT = POINTS // 3 + 1  # complex modes

K = 2 * np.pi / LENGTH * np.arange(KEPT)
RATE = K**2 - K**4


def weights() -> list[Array]:
    """Those of Cox and Matthews, by the contour integrals of Kassam and Trefethen."""
    z = STEP * RATE[:, None] + np.exp(1j * np.pi * (np.arange(32) + 0.5) / 32)
    e = np.exp(z)
    parts = [(np.exp(z / 2) - 1) / z, (-4 - z + e * (4 - 3 * z + z * z)) / z**3, (2 + z + e * (z - 2)) / z**3,
             (-4 - 3 * z - z * z + e * (4 - z)) / z**3]
    return [np.exp(STEP * RATE / 2), np.exp(STEP * RATE)] + [STEP * part.mean(axis=1).real for part in parts]


def make(batch: int, dense: bool) -> Callable[[int], Array]:
    """The function that solves a batch of paths from a seed, and returns u[frame, path, x].

    The state holds the real parts of the modes and then the imaginary parts. NumPy draws the
    increments, since it is several times quicker at that than JAX is on a CPU.
    """
    half, full, q, first, middle, last = (np.tile(w, 2) for w in weights())
    angle = 2 * np.pi * np.arange(POINTS) / POINTS
    start = np.fft.rfft(np.cos(angle) * (1 + np.sin(angle)))[:KEPT]
    forced = slice(1, WAVES + 1)  # each increment has the variance of the Ornstein-Uhlenbeck process
    size = SIGMA * POINTS / 2 * np.sqrt(np.expm1(2 * STEP * RATE[forced]) / (2 * RATE[forced]))

    def by_fft(v: jax.Array) -> jax.Array:
        return jnp.fft.irfft(jax.lax.complex(v[:, :KEPT], v[:, KEPT:]), POINTS)

    def flux_by_fft(square: jax.Array) -> jax.Array:
        c = jnp.fft.rfft(square)[:, :KEPT]
        return jnp.concatenate([K / 2 * c.imag, -K / 2 * c.real], axis=1)

    to_values, to_flux = by_fft(jnp.eye(2 * KEPT)), flux_by_fft(jnp.eye(POINTS))

    def rate(v: jax.Array) -> jax.Array:
        return (v @ to_values) ** 2 @ to_flux if dense else flux_by_fft(by_fft(v) ** 2)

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
        return v, by_fft(v)

    solve = jax.jit(lambda normals: jax.lax.scan(frame, jnp.tile(np.concatenate([start.real, start.imag]), (batch, 1)), normals)[1])
    shape = (FRAMES, STEPS // FRAMES, batch, 2, WAVES)
    return lambda seed: np.asarray(solve(np.random.Generator(np.random.SFC64(seed)).standard_normal(shape)))


def main() -> None:
    """Time each set-up, with a thread for each core, and print the quickest with its mean variance at the end."""
    timings = []
    with ThreadPoolExecutor(os.process_cpu_count() if hasattr(os, "process_cpu_count") else os.cpu_count()) as threads:
        for batch in (32, 128):
            for dense in (False, True):
                solver = make(batch, dense)

                def job() -> float:
                    u = np.concatenate(list(threads.map(solver, range(PATHS // batch))), axis=1)
                    return float(u.var(axis=1, ddof=1)[-1].mean())

                timings.append((*fastest(job, 3), f"batches of {batch}, {'dense products' if dense else 'FFT'}"))
    seconds, variance, sizes = min(timings)
    emit(f"JAX {jax.__version__}", seconds, {"variance": variance}, sizes)


if __name__ == "__main__":
    main()
