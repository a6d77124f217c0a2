"""The studies of uncertain.py by chaospy, at the cheapest of many set-ups that meets the targets."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import chaospy
import numpy as np

from results import emit, fastest, timed
from uncertain import STUDIES, Statistics, Study, solve, statistics


class Setup(NamedTuple):
    """The highest order in each input and then in each mode of the noise, and the exponent of the truncation.

    Draws is the number of Sobol points of a regression, or 0 for projection by a Gauss rule.
    """

    orders: tuple[int, ...]
    truncation: float
    draws: int


def job(study: Study, setup: Setup, points: int, steps: int) -> Statistics:
    """Fit the expansion, and read all statistics off its coefficients, which is far quicker than chaospy.Sens_t."""
    count = len(study.ranges)
    modes = len(setup.orders) - count
    law = chaospy.J(*[chaospy.Uniform(*r) for r in study.ranges.values()], *[chaospy.Normal() for _ in range(modes)])
    expansion = chaospy.generate_expansion(np.array(setup.orders), law, normed=True, cross_truncation=setup.truncation)
    if setup.draws:
        nodes = law.sample(setup.draws, rule="sobol")
        fit = chaospy.fit_regression(expansion, nodes, solve(study, nodes[:count], nodes[count:], points, steps), retall=1)[1]
    else:
        nodes, weights = chaospy.generate_quadrature(setup.orders, law, rule="gaussian")
        fit = chaospy.fit_quadrature(expansion, nodes, weights, solve(study, nodes[:count], nodes[count:], points, steps), retall=1)[1]
    degrees, squares = chaospy.lead_exponent(expansion, graded=True), (fit**2).mean(axis=1)
    sources = [*degrees.T[:count], *[degrees[:, count:].sum(axis=1)] * study.noisy]
    return statistics(fit[0], (fit[1:] ** 2).sum(axis=0), [squares[source > 0].sum() for source in sources], steps, modes)


def ladders(study: Study) -> Iterator[list[Setup]]:
    """Kinds of set-up, each by rising cost."""
    if study.noisy:  # the later modes of the noise matter less, and get lower orders
        for orders in [(1, 3, 7, 4, 2, 2, 1, 1, 1, 1), (1, 3, 7, 4, 2, 2, 2, 1, 1, 1), (1, 3, 7, 4, 3, 2, 2, 1, 1)]:
            yield [Setup(orders, 1.0, draws) for draws in (6144, 8192, 10240, 12288, 16384)]
        return
    count = len(study.ranges)
    for truncation in (2.0, 3.0, 100.0):  # the last keeps the whole tensor product
        yield [Setup(orders, truncation, 0) for orders in [(1, 2, 2, 3), (1, 3, 2, 3), (2, 3, 2, 3), (2, 3, 3, 4), (3, 4, 4, 5)]]
    for truncation in (0.7, 1.0):
        yield [Setup((order,) * count, truncation, draws) for order, draws in [(3, 128), (4, 256), (5, 256), (4, 512), (5, 512), (6, 512), (6, 1024)]]


def cheapest(study: Study) -> tuple[Setup, int, int]:
    """The quickest of the first rungs that meet the targets, each at the coarsest resolution at which it still does."""
    resolutions = sorted(product((24, 32) if study.noisy else (48, 56, 64), (12, 18, 24, 30, 60)), key=lambda r: r[0] * r[1])
    fine = (32, 30) if study.noisy else (80, 60)

    def meets(setup: Setup, resolution: tuple[int, int]) -> bool:
        with np.errstate(all="ignore"):
            try:
                return study.shortfall(study.errors(job(study, setup, *resolution))) <= 1
            except (ValueError, np.linalg.LinAlgError):  # the solver has blown up
                return False

    good = [setup for setup in (next((s for s in ladder if meets(s, fine)), None) for ladder in ladders(study)) if setup]
    candidates = [(setup, *next(r for r in [*resolutions, fine] if meets(setup, r))) for setup in good] or [(next(ladders(study))[-1], *fine)]
    return min(candidates, key=lambda c: min(timed(partial(job, study, *c))[0] for _ in range(3)))


def main() -> None:
    """Time each study. The search for its set-up is not counted."""
    for study in STUDIES:
        setup, points, steps = cheapest(study)
        seconds, got = fastest(partial(job, study, setup, points, steps), 3)
        method = f"regression on {setup.draws} draws" if setup.draws else "Gauss projection"
        emit(f"chaospy {chaospy.__version__} on NumPy", seconds, study.errors(got), f"orders up to {max(setup.orders)} in {len(setup.orders)} variables, {method}, {points} points, {steps} steps")


if __name__ == "__main__":
    main()
