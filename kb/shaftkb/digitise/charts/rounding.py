"""How nearly a grid's lines stand at round values."""

import numpy as np

from shaftkb.digitise.charts.calibration import Floats, Ruler, Scale

_ROUND_STEPS = np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5])


def off_round(
    stops: Floats, scale: Scale, ticked: Floats, values: list[float], far: float
) -> Floats:
    """How far each stop is from a round value, on a scale with those `values` at `ticked` places.

    A stop that is `far` off is taken for no part of the grid.
    """
    if len(stops) < 2 or scale == "piecewise" or (scale == "log" and min(values) <= 0):
        return np.full(len(stops), np.inf)
    ruler = Ruler(scale, ticked, values)
    read = ruler.value(stops)[:, None]
    gaps = abs(np.diff(read[:, 0]))
    if scale == "linear":  # one step serves all lines, counted from zero or from a tick
        gaps, mantissas = np.full(len(stops), _pitch(gaps)), _ROUND_STEPS
    else:
        gaps = np.minimum(np.append(gaps, np.inf), np.insert(gaps, 0, np.inf))
        gaps, mantissas = gaps.clip(1e-300, read[:, 0]), np.array([1, 2, 2.5, 5])
    steps = 10 ** np.floor(np.log10(gaps))[:, None] * np.outer([0.1, 1, 10], mantissas).ravel()
    fitting = (steps > 0.45 * gaps[:, None]) & (steps < 1.2 * gaps[:, None])
    offs = []
    for origin in (0, values[0] * (scale == "linear")):
        off = abs(ruler.place(origin + np.round((read - origin) / steps) * steps) - stops[:, None])
        offs.append(np.where(fitting & np.isfinite(off), off, np.inf))
    misses = np.hstack(offs)
    if scale == "linear":  # with a fine step, anything is near a round value
        counts = abs(np.diff(read[:, 0])) / gaps[1:]
        even = abs(counts - counts.round()) < 0.17
        misses[~(np.append(even, False) | np.insert(even, 0, False))] = np.inf
    best = misses.clip(0, far).mean(axis=0).argmin()
    return np.asarray(misses.min(axis=1) if scale == "log" else misses[:, best])


def _pitch(gaps: Floats) -> float:
    """The gap that most gaps equal, or else the least of the commonest."""
    alike = (abs(gaps[:, None] - gaps) < 0.1 * gaps).sum(axis=0)
    common = gaps[alike >= 0.7 * alike.max()]
    return float(np.median(common[common < 1.2 * common.min()]))
