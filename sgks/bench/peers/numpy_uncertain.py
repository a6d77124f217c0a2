"""The studies of uncertain.py by NumPy alone: sums over a tensor Gauss rule, with no expansion."""

from functools import partial

import numpy as np
from numpy.polynomial import hermite_e, legendre

from results import emit, fastest
from uncertain import STUDIES, Statistics, Study, solve, tensor_statistics

# The nodes in each input and then in each mode of the noise, the points, and the steps.
# A search against the reference found them to be about the fewest that meet the targets.
SIZES = {"quiet": ((2, 4, 3, 4), 56, 24), "noisy": ((1, 2, 11, 3, 2, 2, 2, 2, 2), 24, 12)}


def job(study: Study, nodes: tuple[int, ...], points: int, steps: int) -> Statistics:
    """Solve at every node. The modes of the noise then count as one source of variance."""
    count = len(study.ranges)
    rules = [legendre.leggauss(n) for n in nodes[:count]] + [hermite_e.hermegauss(n) for n in nodes[count:]]
    values = [(a + b + (b - a) * z) / 2 for (a, b), (z, _) in zip(study.ranges.values(), rules)] + [z for z, _ in rules[count:]]
    grid = np.array(np.meshgrid(*values, indexing="ij")).reshape(len(nodes), -1)
    axes = [weights / weights.sum() for _, weights in rules]
    if study.noisy:
        axes[count:] = [np.prod(np.meshgrid(*axes[count:], indexing="ij"), axis=0).ravel()]
    return tensor_statistics(solve(study, grid[:count], grid[count:], points, steps), axes, steps, len(nodes) - count)


def main() -> None:
    """Time each study."""
    for study in STUDIES:
        nodes, points, steps = SIZES[study.name]
        seconds, got = fastest(partial(job, study, nodes, points, steps), 3)
        emit("NumPy alone", seconds, study.errors(got), f"{np.prod(nodes)} Gauss nodes, {points} points, {steps} steps")


if __name__ == "__main__":
    main()
