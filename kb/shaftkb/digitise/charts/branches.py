"""Where a stroke forks: another like it peels off, and has no other beginning."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from math import pi

import numpy as np

from shaftkb.digitise.charts.calibration import Floats
from shaftkb.digitise.charts.following import follow
from shaftkb.digitise.charts.geometry import apart, stretches
from shaftkb.digitise.charts.guessing import Seen
from shaftkb.digitise.charts.strokes import Start, Stroke


def forks_along(stroke: Stroke) -> Iterator[Floats]:
    """The forks that open towards the stroke's last end."""
    for begin, stop in stretches((stroke.seen != Seen.ALONE) & (stroke.seen != Seen.GAP)):
        # A grid line may hide the branch where it has just come clear.
        looks = [at for at in (stop + 3, stop + 14, stop + 28) if at + 5 < len(stroke.seen)]
        beside = (start for at in looks for start in _beside(stroke, begin, at))
        if stop - begin > 3 and any(_is_branch(stroke, *start) for start in islice(beside, 2)):
            yield stroke.places[begin]


def _beside(stroke: Stroke, begin: int, at: int) -> Iterator[Start]:
    """Like strokes abreast of step `at`, taken to have left at step `begin`."""
    pen, (place, heading) = stroke.pen, stroke.start_at(at)
    aside, way = np.array([-np.sin(heading), np.cos(heading)]), (at - begin) * pen.step
    for run in stroke.ink.runs(place[None], np.array([heading]), round(0.3 * way + 2 * pen.width))[
        0
    ]:
        offset, like = (run.low + run.high) / 2, abs(run.high - run.low - pen.width) < pen.slack
        if like and run.own_low and run.own_high and abs(offset) > pen.width:
            yield Start(place + offset * aside, heading + np.arctan(offset / way))


def _is_branch(stroke: Stroke, place: Floats, heading: float) -> bool:
    ink, pen, size = stroke.ink, stroke.pen, stroke.ink.frame.size
    on = follow(ink, replace(pen, patient=False), place, heading, 0.08 * size).steps
    gaps = stretches(np.array([step.seen == Seen.GAP for step in on]))
    if bool(pen.dash) != bool(gaps):  # solid beside dashed, or the reverse
        return False
    if sum(step.seen <= Seen.EDGE for step in on) * pen.step < 0.055 * size:
        return False
    # A curve that crosses or touches this one comes away from it again.
    back = follow(ink, pen, place, heading + pi, 0.3 * size).steps
    joined = apart(np.array([step.found for step in back]), stroke.places) < 0.4 * pen.width
    return bool(joined[-10:].all() and joined.sum() * pen.step > 0.1 * size)
