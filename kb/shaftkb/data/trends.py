"""Cells that break the trend of their column: misprints, misread digits and lost decimal marks."""

import math
import statistics
from collections.abc import Iterator, Sequence
from itertools import pairwise

from shaftkb.data.dataset import Dataset
from shaftkb.data.table import columns_of

_FEWEST = 5  # values that make a trend
_LEAP = 5.0  # times the neighbours: a lost or misplaced decimal mark
_MOST_ROWS = 100_000


def breaks(values: Sequence[float | None], along: Sequence[float] | None = None) -> dict[int, str]:
    """The indices of the values that stand out, each with the reason.

    `along` are the positions of the values, if they are not evenly spaced.
    """
    at = [index for index, value in enumerate(values) if value is not None and math.isfinite(value)]
    if len(at) < _FEWEST:
        return {}
    y = [values[index] or 0.0 for index in at]
    x = [float(along[index] if along else index) for index in at]
    found = dict.fromkeys(_leaps(y), "is far out of scale with its neighbours")
    # One slip must not hide another.
    rest = [k for k in range(len(y)) if k not in found]
    if len(rest) >= _FEWEST:
        xs, ys = [x[k] for k in rest], [y[k] for k in rest]
        found |= {rest[k]: why for k, why in (_turns(ys) or _kinks(xs, ys)).items()}
    return {at[k]: f"{y[k]:g} {why}" for k, why in sorted(found.items())}


def _leaps(y: list[float]) -> Iterator[int]:
    size = [math.log(abs(value)) if value else None for value in y]
    steps = [abs(b - a) for a, b in pairwise(s for s in size if s is not None)]
    least = max(math.log(_LEAP), 4 * statistics.median(steps or [0]))
    for k, own in enumerate(size):
        start = min(max(k - 1, 0), len(y) - 3)
        near = [size[j] for j in range(start, start + 3) if j != k]
        crossing = y[start] * y[start + 2] < 0  # a value near zero is small by rights
        if own is not None and None not in near and not crossing:
            a, b = (own - (other or 0.0) for other in near)
            inner = 0 < k < len(y) - 1
            if a * b > 0 and min(abs(a), abs(b)) > max(least, 0 if inner else 4 * abs(a - b)):
                yield k


def _turns(y: list[float]) -> dict[int, str]:
    """A step against the way that nearly all the others go."""
    steps = [b - a for a, b in pairwise(y)]
    sign = 1 if sum(step > 0 for step in steps) >= sum(step < 0 for step in steps) else -1
    against = [k for k, step in enumerate(steps) if sign * step < 0]
    along = sum(sign * step > 0 for step in steps)
    if along < 3 or len(against) > max(1, along // 5):
        return {}
    why = f"breaks the column's {'rise' if sign > 0 else 'fall'}"
    found: dict[int, str] = {}
    for k in against:
        # Either end of the step is to blame if the order holds without it. If neither is, the
        # table starts afresh there.
        first = k == 0 or sign * (y[k + 1] - y[k - 1]) >= 0
        second = k + 2 == len(y) or sign * (y[k + 2] - y[k]) >= 0
        found |= {j: why for j, blamed in ((k, first), (k + 1, second)) if blamed}
    return found


def _kinks(x: list[float], y: list[float]) -> dict[int, str]:
    """A value far off the line of its neighbours, in a column that is smooth elsewhere."""
    if len(y) < 8 or len(set(x)) < len(x):
        return {}

    def miss(k: int, a: int, b: int) -> float:
        return y[k] - y[a] - (y[b] - y[a]) * (x[k] - x[a]) / (x[b] - x[a])

    misses = {k: miss(k, k - 1, k + 1) for k in range(1, len(y) - 1)}
    # Rounding to the printed digit makes steps of its own.
    digit = min(abs(b - a) for a, b in pairwise(sorted(set(y)))) if len(set(y)) > 1 else math.inf
    found = {}
    for k in range(2, len(y) - 2):
        rest = [abs(misses[j]) for j in range(k - 5, k + 6) if j in misses and abs(j - k) > 1]
        rest += [abs(miss(k - 1, k - 2, k + 1)), abs(miss(k + 1, k - 1, k + 2))]
        if abs(misses[k]) > max(4 * max(rest), 0.6 * digit, 0.01 * abs(y[k])):
            found[k] = f"is off the column's smooth run, which has about {y[k] - misses[k]:.3g}"
    return found


def dataset_breaks(dataset: Dataset) -> Iterator[tuple[int, str, str]]:
    """Row (from 0), column and reason, along the last input if that is a size."""
    levels, table = dataset.engine.index.levels, dataset.engine.table
    if not levels or levels[-1].spec.match == "key" or len(levels[-1].children) > _MOST_ROWS:
        return
    level = levels[-1]
    outputs = dataset.descriptor.outputs.items()
    for ruler, start in zip(level.rulers, level.starts, strict=True):
        rows = [child[0] for child in level.children[start : start + len(ruler.entries)]]
        along = None if level.spec.match == "class" else ruler.entries
        for column in (column for name, spec in outputs for column in columns_of(name, spec)):
            cells = [cell if isinstance(cell := table[column][r], float) else None for r in rows]
            for index, why in breaks(cells, along).items():
                yield rows[index], column, why
