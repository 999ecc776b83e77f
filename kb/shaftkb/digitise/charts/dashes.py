"""Stray dashes beside a stretch that was bridged."""

from dataclasses import replace

import numpy as np

from shaftkb.digitise.charts.calibration import Floats
from shaftkb.digitise.charts.geometry import stretches
from shaftkb.digitise.charts.guessing import Seen
from shaftkb.digitise.charts.joining import spliced
from shaftkb.digitise.charts.smoothing import smoothed
from shaftkb.digitise.charts.strokes import Stroke


def with_stray_dashes(stroke: Stroke) -> Stroke:
    """A dashed stroke, led through each lone dash that lies along one of its long bridges."""
    pen = stroke.pen
    for _ in range(8 if pen.dash else 0):
        bridges = [
            (begin, stop)
            for begin, stop in stretches(stroke.seen > Seen.EDGE)
            if (stop - begin) * pen.step > 7 * pen.width and begin > 0 and stop < len(stroke.seen)
        ]
        line = smoothed(stroke)[0]
        found = ((a, b, dash) for a, b in bridges if (dash := _dash_beside(stroke, line, a, b)))
        if not (first := next(found, None)):
            break
        begin, stop, dash = first
        stroke = spliced(spliced(stroke[:begin], dash), stroke[stop:])
    return stroke


def _dash_beside(stroke: Stroke, line: Floats, begin: int, stop: int) -> Stroke | None:
    pen = stroke.pen
    places, ahead = line[begin:stop], np.gradient(line, axis=0)[begin:stop]
    headings = np.arctan2(ahead[:, 1], ahead[:, 0])
    offsets = np.full(len(places), np.nan)
    for index, met in enumerate(stroke.ink.runs(places, headings, round(3 * pen.width))):
        runs = [run for run in met if run.own_low or run.own_high]  # not the grid's
        lone = len(runs) == 1 and runs[0].own_low and runs[0].own_high and not runs[0].foreign
        if lone and abs(runs[0].high - runs[0].low - pen.width) < 1.3 * pen.slack:
            offsets[index] = (runs[0].low + runs[0].high) / 2
    along = abs(np.diff(offsets)) < 0.45 * np.hypot(*np.diff(places, axis=0).T)
    first, last = max(stretches(along), key=np.ptp, default=(0, 0))
    if last - first < 3:
        return None
    aside = np.column_stack([-np.sin(headings), np.cos(headings)])
    middles = (places + offsets[:, None] * aside)[first : last + 1]
    seen = np.full(len(middles), Seen.ALONE)
    return replace(
        stroke, places=middles, seen=seen, widths=pen.width + 0.0 * seen, forks=[], loose=[]
    )
