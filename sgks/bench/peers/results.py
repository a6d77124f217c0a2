"""Timing, errors, and the JSON lines that every peer prints."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Moments = tuple[Array, Array]  # mean and variance, each [time, x]
Result = TypeVar("Result")


def timed(job: Callable[[], Result]) -> tuple[float, Result]:
    """Run job once; return the seconds that passed and its result."""
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def fastest(job: Callable[[], Result], runs: int) -> tuple[float, Result]:
    """Run job once to warm up, then return the best time of so many runs, or of as many as fill a second, and the result."""
    first, result = timed(job)
    times = [timed(job)[0] for _ in range(runs)]
    while first + sum(times) < 1:
        times.append(timed(job)[0])
    return min(times), result


def read_moments(path: Path, problem: int | None = None) -> Moments:
    """The mean and variance at three times in a CSV table, of one test problem if it has several."""
    table = np.genfromtxt(path, delimiter=",", names=True)
    if problem is not None:
        table = table[table["problem"] == problem]
    return table["mean"].reshape(3, -1), table["variance"].reshape(3, -1)


def largest_errors(moments: Moments, reference: Moments) -> dict[str, float]:
    """The largest error of the mean and of the variance."""
    return {name: float(np.abs(got - want).max()) for name, got, want in zip(("mean", "variance"), moments, reference)}


def emit(case: str, seconds: float, errors: dict[str, float], sizes: str = "", **extra: float | str) -> None:
    """Print one result as a line of JSON."""
    print(json.dumps({"case": case, "seconds": seconds, "sizes": sizes, **errors, **extra}, allow_nan=False), flush=True)
