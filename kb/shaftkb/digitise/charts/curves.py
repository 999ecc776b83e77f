"""A curve from its clicks: the strokes that they mean, joined and finished."""

from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shaftkb.digitise.charts.branches import forks_along
from shaftkb.digitise.charts.calibration import Floats
from shaftkb.digitise.charts.ends import End, true_end
from shaftkb.digitise.charts.geometry import apart, stretches
from shaftkb.digitise.charts.guessing import Pen, Seen
from shaftkb.digitise.charts.ink import Inks
from shaftkb.digitise.charts.joining import facing, handed_over
from shaftkb.digitise.charts.resuming import led_on, resumed
from shaftkb.digitise.charts.smoothing import smoothed
from shaftkb.digitise.charts.strokes import WHOLE, Start, Stroke, both_ways, strokes_near, whole
from shaftkb.digitise.findings import spot
from shaftkb.errors import InputError

_CLICK_REACH = 0.02  # of the plot's size
_SHORT = 0.12  # of the plot's size
_LOOSE = "a like stroke begins near its end at {}; if it belongs, click on it"
_LEAST_REACH = 8  # pixels of the image


class Doubt(NamedTuple):
    what: str  # with {} for the place
    place: Floats


@dataclass(frozen=True, eq=False)
class Trace:
    """A curve on the sheet."""

    places: Floats
    sigmas: Floats  # standard uncertainty across the curve
    seen: NDArray[np.int_]
    pen: Pen
    doubts: list[Doubt]


def trace(inks: Inks, clicks: Floats, bounded: bool = False) -> Trace:
    """The one curve that passes near all the clicks, which are places on the sheet.

    A `bounded` curve goes no further than its first and last click.
    """
    sheet, size = inks.plot.sheet, inks.plot.frame.size
    reach = float(np.clip(_LEAST_REACH * sheet.scale, _CLICK_REACH * size, 2 * _CLICK_REACH * size))
    clicks = _in_order(clicks)
    doubts: list[Doubt] = []
    choices = _choices_at(inks, clicks, reach, doubts)
    # The longest clear stroke shows the pen best, so the curve grows from its click.
    first = int(np.argmax([(near[0].seen == Seen.ALONE).sum() if near else 0 for near in choices]))
    stroke = resumed(whole(choices[first][0], clicks[first]))
    if len(clicks) == 1 and len(choices[0]) > 1 and _either(choices[0], clicks[0]):
        doubts.append(Doubt("the click {} is about as near to another curve; move it", clicks[0]))
    for order in (range(first, len(clicks)), range(first, -1, -1)):
        for before, index in pairwise(order):
            here, there = clicks[before], clicks[index]
            if before == first:
                stroke = (
                    stroke[::-1]
                    if index < first < len(clicks) - 1
                    else facing(stroke, here, there - here)
                )
            if not _passes(stroke, there, choices[index], reach):
                other = _onward(inks, stroke, there, there - here, choices[index])
                if other.seen[0] == Seen.CORNER:
                    doubts.append(
                        Doubt(
                            "no stroke was found at the click {}, so the click itself serves", there
                        )
                    )
                stroke = handed_over(stroke, other, here, there)
    if bounded:
        start, stop = sorted(stroke.nearest(click) for click in clicks[[0, -1]])
        stroke = stroke[start : stop + 1]
    if len(stroke.places) < 4:
        raise InputError("too little of it was found; click where it stands clear")
    return _finished(stroke, clicks, bounded, doubts)


def _choices_at(
    inks: Inks, clicks: Floats, reach: float, doubts: list[Doubt]
) -> list[list[Stroke]]:
    """The strokes that each click may mean, of which there must be one at least."""
    nearest: list[list[Stroke]] = []
    for further in (1, 2, 3.5, 5):
        choices = [_choices(inks, click, reach, further, len(clicks) > 1) for click in clicks]
        longest = max((each.length for each in chain(*choices)), default=0)
        if longest > _SHORT * inks.plot.frame.size or (longest and len(clicks) > 1):
            return choices
        nearest = nearest if any(nearest) else choices  # it may be an arrow's or a label's
    if any(nearest):
        return nearest
    faintest = min((line.weight for line in chain(*inks.plot.lines)), default=0)
    choices = [
        [
            each
            for each in strokes_near(inks, click, (0, reach), True)
            if each.weight > 1.4 * faintest and each.length > 10 * reach
        ]
        for click in clicks
    ]
    if not any(choices):
        sheet = inks.plot.sheet
        where = f"{reach / sheet.scale:.0f} px of {spot(sheet.to_image(clicks[0]))}"
        raise InputError(f"no curve passes within {where}")
    doubts.append(Doubt("the stroke at {} runs right across the plot, like a grid line", clicks[0]))
    return choices


def _onward(
    inks: Inks, stroke: Stroke, click: Floats, direction: Floats, near: list[Stroke]
) -> Stroke:
    """What carries the curve through a further click: a stroke, a grid line, or the click alone."""
    pen, size = stroke.pen, stroke.ink.frame.size
    if near and near[0].pen.width < 1.5 * pen.width:
        return led_on(facing(whole(near[0], click), click, direction))
    if near:  # two strokes that touch look like one wide one
        start = Start(click, near[0].start_at(near[0].nearest(click)).heading)
        return facing(both_ways(stroke.ink, pen, start, WHOLE * size, vet=True), click, direction)
    for line in strokes_near(inks, click, (0, _CLICK_REACH * size), True):
        line = facing(whole(line, click), click, direction)
        if line.length > 0.3 * size and line.distances(stroke.places[-1]).min() < 1.5 * pen.width:
            # A grid line does not show where the curve on it ends.
            at_frame = line.distances(click)[-1] < 2 * _CLICK_REACH * size
            return line if at_frame else line[: line.nearest(click) + 1]
    return replace(stroke, places=click[None], seen=np.array([Seen.CORNER]), widths=np.zeros(1))


def _in_order(clicks: Floats) -> Floats:
    """The clicks as given, or sorted along either axis if that makes a shorter way."""
    orders = [clicks, *(clicks[clicks[:, axis].argsort()] for axis in (0, 1))]
    return min(orders, key=lambda order: np.hypot(*np.diff(order, axis=0).T).sum())


def _choices(
    inks: Inks, click: Floats, reach: float, further: float, steering: bool
) -> list[Stroke]:
    """The strokes near a click, without the lettering and leader lines beside longer ones.

    Looking `further` finds a curve whose gap, marker or label the click fell on. One of several
    `steering` clicks may mean a mere dash, if it is right on it.
    """
    size = inks.plot.frame.size
    near = strokes_near(inks, click, ((further - 1) * reach, further * reach), False)
    near = [each for each in near if each.distances(click).min() < reach + 2]
    longest = max((stroke.length for stroke in near), default=0)
    least = max(0.03 * size, min(0.45 * longest, 0.12 * size))
    offs = [each.distances(click).min() for each in near if each.length > least]
    right_on = min(reach / 4, min(offs, default=np.inf) / 4) * steering
    near = [each for each in near if each.length > least or each.distances(click).min() < right_on]
    boldest = max((stroke.weight for stroke in near), default=0)
    return [each for each in near if each.weight > 0.7 * boldest or each.length > 0.25 * size]


def _passes(stroke: Stroke, click: Floats, near: list[Stroke], reach: float) -> bool:
    """Whether the stroke is the one that the click means."""
    distances = stroke.distances(click)
    nearest = near[0].distances(click).min() if near else reach
    if not near and distances.argmin() in (0, len(distances) - 1):
        return bool(distances.min() < 3 * stroke.pen.width)
    beyond = distances.argmin() in (0, len(distances) - 1) and distances.min() > stroke.pen.width
    return bool(
        distances.min() < nearest + 0.5 * stroke.pen.width
        and not (beyond and nearest < distances.min())
    )


def _either(near: list[Stroke], click: Floats) -> bool:
    one, other = near[:2]
    first, second = one.distances(click).min(), other.distances(click).min()
    differ = np.median(apart(other.places, one.places)) > one.pen.width
    return bool(second < 1.3 * first + 1 and differ)


def _finished(stroke: Stroke, clicks: Floats, bounded: bool, doubts: list[Doubt]) -> Trace:
    size, pen, seen = stroke.ink.frame.size, stroke.pen, stroke.seen
    at = [stroke.nearest(click) for click in clicks]
    outer = [part for part in (stroke[max(at) :], stroke[min(at) :: -1]) if not bounded]
    for fork in chain(map(np.array, stroke.forks), *map(forks_along, outer)):
        settled = any(np.dot(fork - one, other - fork) > 0 for one, other in pairwise(clicks))
        fresh = all(np.hypot(*(fork - doubt.place)) > 0.08 * size for doubt in doubts)
        if fresh and not settled and stroke.distances(fork).min() < 2 * pen.width:
            doubts.append(Doubt("the stroke forks near {}; add a click on the right branch", fork))
    for begin, stop in stretches(seen > Seen.EDGE):
        if (stop - begin) * pen.step > max(0.08 * size, pen.dash):
            what = "a long stretch near {} cannot be seen, and was bridged"
            doubts.append(Doubt(what, stroke.places[(begin + stop) // 2]))
    places, sigmas = smoothed(stroke)
    for _ in range(2):
        end = true_end(stroke, places)
        click = min(clicks, key=lambda each: np.hypot(*(each - end.tip)))
        off = float(np.hypot(*(click - end.tip)))
        if bounded and (end.doubt or off > 2 * pen.width):
            end = End(len(places) - 1, places[-1], "")
        elif not bounded and any(np.hypot(*(end.tip - at)) < 3 * pen.width for at in stroke.loose):
            end = end._replace(doubt=_LOOSE)
        if end.doubt and (off > _CLICK_REACH * size or len(clicks) == 1):
            doubts.append(Doubt(end.doubt, end.tip))
        kept = np.append(np.arange(end.kept), end.kept - 1)[::-1]
        places, sigmas = np.vstack([end.tip, places[kept[1:]]]), sigmas[kept]
        stroke = replace(stroke, seen=stroke.seen[kept])
    if len(clicks) == 1 and len(places) * pen.step < _SHORT * size:
        what = "only a short stroke was found at {}; if that is not all, click elsewhere"
        doubts.append(Doubt(what, clicks[0]))
    return Trace(places, sigmas, stroke.seen, pen, doubts)
