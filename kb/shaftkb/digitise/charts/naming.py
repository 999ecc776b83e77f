"""Which words inside a plot label which curve."""

import re

import numpy as np
from scipy import ndimage, optimize

from shaftkb.digitise import ocr
from shaftkb.digitise.charts.calibration import Floats
from shaftkb.digitise.charts.geometry import apart
from shaftkb.digitise.charts.ink import Inks
from shaftkb.digitise.charts.sheet import Box, Layer, sample
from shaftkb.digitise.charts.strokes import Stroke

_UNNAMED = 4.0  # the cost of leaving a curve without a label
_NUMBER = re.compile(r"\d+(?:[.,/]\d+)?|∞")


def name_curves(inks: Inks, strokes: list[Stroke]) -> list[str]:
    """A label for each stroke, or "". A word with a leader line names the curve at its tip."""
    if not strokes:
        return []
    plot, dark = inks.plot, inks.dark
    near = np.zeros(dark.shape, bool)
    for stroke in strokes:
        columns, rows = stroke.places.astype(int).clip(0, np.array(dark.shape[::-1]) - 1).T
        near[rows, columns] = True
    width = float(np.median([stroke.pen.width for stroke in strokes]))
    on_curve = ndimage.distance_transform_edt(~near) < 0.8 * width + 0.5
    loose = (
        np.where(on_curve, 0, dark * (inks.off_grid / 0.3).clip(0, 1)).clip(0, 1).astype(np.float32)
    )
    words = ocr.find_words((255 - 255 * np.where(on_curve, 0, dark).clip(0, 1)).astype(np.uint8))
    words = [
        w
        for w in words
        if w.confidence > 0.6 and _tidied(w.text) and _is_inside(plot.frame, w.centre)
    ]
    inked, costs = np.maximum(loose, on_curve), np.full((len(words), len(strokes)), _UNNAMED)
    for word, row in zip(words, costs, strict=True):
        height = float(min(np.hypot(*(word.corners[1:3] - word.corners[:2]).T)))
        tip = _leader_tip(inked, loose, word, height, plot.frame.size)
        if tip is not None and min(gaps := [s.distances(tip).min() for s in strokes]) < 2.5 * width:
            row[np.argmin(gaps)] = 0
        else:
            row[:] = [_nearness(word, height, stroke) for stroke in strokes]
        row += (not _NUMBER.search(word.text)) + 1.5 * word.text.startswith("(")
    names = [""] * len(strokes)
    for i, j in zip(*optimize.linear_sum_assignment(costs.clip(0, _UNNAMED)), strict=True):
        names[j] = _tidied(words[i].text) if costs[i, j] < _UNNAMED else ""
    return names


def _nearness(word: ocr.Word, height: float, stroke: Stroke) -> float:
    """The word's distance in its own heights. A label more often stands above its curve."""
    distance = stroke.distances(word.centre).min() / height
    if distance > 1.6 and apart(word.corners, stroke.places).min() > 0.7 * height:
        return _UNNAMED
    below = stroke.places[stroke.nearest(word.centre), 1] < word.centre[1]
    return float(distance * (1.3 if below else 1))


def _is_inside(frame: Box, place: Floats) -> bool:
    """Within the frame, or beside the curves' ends at its right."""
    return bool(frame._replace(right=frame.right + 0.15 * frame.size).outside(place) < 0)


def _tidied(text: str) -> str:
    """The number in `D/d = 1.5` or `200 kpsi`; other words as they stand."""
    value = re.split("[=≥≤>]", text)[-1].strip()
    if found := _NUMBER.match(value):
        return found[0].replace(",", ".")
    return value if len(value) > 1 else ""


def _leader_tip(
    inked: Layer, loose: Layer, word: ocr.Word, height: float, size: float
) -> Floats | None:
    """The far end of the longest straight line that starts at the word."""
    box = Box.around(word.corners)
    ring = box.grown(0.25 * height).corners
    share = np.linspace(0, 1, int(box.right - box.left + height))[:, None, None]
    starts = (ring + share * (np.roll(ring, -1, axis=0) - ring)).reshape(-1, 2)
    starts = starts[sample(loose, starts) > 0.3][:150]
    if not len(starts):
        return None
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    steps = np.arange(0, 0.3 * size, 2.0)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])[:, None] * steps[:, None]
    short = starts[:, None, None] + rays[:, : max(4, int(height / 4))]
    outward = box.outside(short[:, :, -1]) > box.outside(short[:, :, 0])
    which, way = np.nonzero((sample(inked, short) > 0.2).all(axis=2) & outward)
    if not len(which):
        return None
    lines = starts[which, None] + rays[way]
    drawn = ndimage.maximum_filter1d(sample(inked, lines), 3) > 0.25  # across a grid line taken out
    own = np.cumprod(drawn, axis=1) * (sample(loose, lines) > 0.2)
    # A line that goes on backwards, past this word, is another word's.
    behind = starts[which, None] - rays[way, : int(height / 2) + 2]
    beside = rays[way, 1][:, None, ::-1] * (-1, 1)
    drawn = np.max([sample(inked, behind + side * beside) for side in (-1, 0, 1)], axis=0) > 0.2
    begins = behind[np.arange(len(way)), np.cumprod(drawn, axis=1).sum(axis=1) - 1]
    past, lengths = box.outside(begins).clip(0), own.sum(axis=1)
    best = int(np.where(2 * lengths > 0.5 * height, lengths - 4 * past, -np.inf).argmax())
    if 2 * lengths[best] <= 0.5 * height or past[best] > 0.5 * height:
        return None
    return np.asarray(lines[best, np.flatnonzero(own[best])[-1]] + rays[way[best], 2])
