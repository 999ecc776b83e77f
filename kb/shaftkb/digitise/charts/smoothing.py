"""A stroke's measured steps as a smooth line with an uncertainty."""

from itertools import pairwise

import numpy as np
from scipy import linalg, ndimage

from shaftkb.digitise.charts.calibration import Floats
from shaftkb.digitise.charts.guessing import Seen
from shaftkb.digitise.charts.strokes import Stroke

_THIRD_DIFFERENCE = np.array([1.0, -3, 3, -1])
_REACH = 2.6  # of the smoother, in steps


def smoothed(stroke: Stroke) -> tuple[Floats, Floats]:
    """The places, and their standard uncertainties across the stroke. Corners stay sharp."""
    places, sigmas = stroke.places.copy(), np.full(len(stroke.places), stroke.pen.width / 3)
    sigmas += 0.1 * stroke.pen.step * ndimage.distance_transform_edt(stroke.seen > Seen.EDGE)
    corners = np.flatnonzero(stroke.seen == Seen.CORNER).tolist()
    for before, stop in pairwise([-1, *corners, len(places)]):
        measured = before + 1 + np.flatnonzero(stroke.seen[before + 1 : stop] <= Seen.EDGE)
        if len(measured) > 7:
            # A bridge to a corner stays straight: the smoother would lead it past the corner.
            part = slice(
                measured[0] if before >= 0 else 0, measured[-1] + 1 if stop < len(places) else stop
            )
            places[part], sigmas[part] = _piece(stroke[part])
    return places, sigmas


def _stiffness(stroke: Stroke) -> Floats:
    """For each third difference. It is less in a tight bend, which would else be cut short."""
    ahead = np.gradient(
        ndimage.gaussian_filter1d(stroke.places, 1.2, axis=0, mode="nearest"), axis=0
    )
    turns = abs(np.gradient(np.unwrap(np.arctan2(ahead[:, 1], ahead[:, 0]))))
    turns *= ndimage.maximum_filter1d(stroke.seen, 7) < Seen.GAP
    tightest = ndimage.maximum_filter1d(turns, 7).clip(0.01, 0.6)[1:-2]
    return np.asarray(np.minimum(_REACH**6, 0.005 / tightest**6))


def _piece(stroke: Stroke) -> tuple[Floats, Floats]:
    """A Whittaker smoother of third order, which bridges gaps and does not flatten bends."""
    count, pen, seen = len(stroke.places), stroke.pen, stroke.seen
    trusted = np.choose(np.minimum(seen, 2), (1, 0.35, 1e-4))
    # Past the last that is seen, only the follower's own way keeps the curve on the ink.
    measured = np.flatnonzero(seen <= Seen.EDGE)
    trusted[: measured[0]] = trusted[measured[-1] + 1 :] = 0.05
    # Beside a crossing or a dash's end, a section is less to be trusted than it looks.
    trusted *= np.where(ndimage.maximum_filter1d(seen, 3) > seen, 0.4, 1)
    bands, stiffness = np.zeros((4, count)), _stiffness(stroke)
    for lag in range(4):
        products = _THIRD_DIFFERENCE[: 4 - lag] * _THIRD_DIFFERENCE[lag:]
        bands[lag, : count - lag] = np.convolve(stiffness, products)
    weights = trusted
    for _ in range(3):
        system = bands.copy()
        system[0] += weights
        places = linalg.solveh_banded(system, weights[:, None] * stroke.places, lower=True)
        ahead, off = np.gradient(places, axis=0), stroke.places - places
        misses = (off[:, 0] * ahead[:, 1] - off[:, 1] * ahead[:, 0]) / np.hypot(*ahead.T).clip(1e-6)
        weights = trusted / (1 + (misses / (0.15 + 0.04 * pen.width)) ** 2)
    scatter = ndimage.gaussian_filter1d(trusted * misses**2, 4)
    scatter /= ndimage.gaussian_filter1d(trusted, 4)
    blind = ndimage.distance_transform_edt(seen > Seen.EDGE) * pen.step
    touching = ndimage.gaussian_filter1d(((seen != Seen.ALONE) & (seen != Seen.GAP)) * 1.0, 3)
    variance = 0.25 * scatter + (0.025 * pen.width * touching) ** 2 + (0.015 * blind) ** 2
    return places, np.sqrt(variance)
