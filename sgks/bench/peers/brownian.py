"""Brownian motion W as a series in independent standard normals."""

from functools import cache

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from results import Array

COSINES = 128  # cosine modes from which the modes of Z are mixed


def cosine_modes(times: Array, duration: float, modes: int) -> tuple[Array, Array]:
    """The orthonormal cosines on [0, duration] and their integrals from 0, each [time, mode]."""
    frequency = np.pi / duration * np.arange(modes)
    height = np.sqrt(np.where(frequency > 0, 2, 1) / duration)
    phase = times[:, None] * frequency
    return height * np.cos(phase), height * times[:, None] * np.sinc(phase / np.pi)


@cache
def _mixing(duration: float) -> Array:
    """Columns that mix cosines into the principal components of Z = ∫W, strongest first."""
    nodes, weights = np.polynomial.legendre.leggauss(2 * COSINES)
    times = duration * (nodes[:, None] + 1) / 2
    frequency = np.pi / duration * np.arange(COSINES)
    height = cosine_modes(np.zeros(1), duration, COSINES)[0]
    z = height * (times * np.sinc(times * frequency / (2 * np.pi))) ** 2 / 2
    mixing: Array = np.linalg.svd(np.sqrt(weights)[:, None] * z, full_matrices=False).Vh.T
    # A singular vector's sign depends on the library. Fix it, so that a seed means one sample everywhere.
    return mixing * np.sign(mixing[0])


def drift_modes(duration: float, steps: int, modes: int) -> Array:
    """W at every half step, per unit of each leading coordinate in the basis of Z: [2·steps + 1, mode]."""
    times = np.linspace(0, duration, 2 * steps + 1)
    return cosine_modes(times, duration, COSINES)[1] @ _mixing(duration)[:, :modes]


def sobol_normals(paths: int, modes: int, seed: int) -> Array:
    """Scrambled Sobol points as standard normals, [path, mode]."""
    points = qmc.Sobol(modes, rng=seed).random(paths)
    normals: Array = ndtri(points + 2.0**-31)  # the middle of each cell, never 0
    return normals


def moments_of_u(w: Array, noise: Array, sigma: Array, times: Array, weights: Array | None = None) -> tuple[Array, Array]:
    """Mean and variance of u = w + σW from w[time, path, x] and W[time, path].

    E W = 0 and Var W = t are put in exactly, which removes most of the sampling error.
    """
    if weights is None:
        weights = np.full(w.shape[1], 1 / w.shape[1])
    mean = weights @ w
    w = w - mean[:, None]
    return mean, weights @ (w * (w + 2 * sigma * noise[:, :, None])) + sigma**2 * times[:, None]
