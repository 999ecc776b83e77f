"""Which words inside a plot label which curve."""

import numpy as np
from scipy import ndimage, optimize

from shaftkb.digitise import ocr
from shaftkb.digitise.charts.calibration import Floats
from shaftkb.digitise.charts.geometry import apart
from shaftkb.digitise.charts.ink import Inks
from shaftkb.digitise.charts.lettering import NUMBER, under_curves, words_in
from shaftkb.digitise.charts.sheet import Box, Layer, sample
from shaftkb.digitise.charts.strokes import Stroke

_UNNAMED = 4.0  # the cost of leaving a curve without a label


def name_curves(inks: Inks, strokes: list[Stroke]) -> list[str]:
    """A label for each stroke, or "". A word with a leader line names the curve at its tip."""
    if not strokes:
        return []
    plot, dark = inks.plot, inks.dark
    width = float(np.median([stroke.pen.width for stroke in strokes]))
    on_curve = under_curves(inks, strokes, width)
    loose = (
        np.where(on_curve, 0, dark * (inks.off_grid / 0.3).clip(0, 1)).clip(0, 1).astype(np.float32)
    )
    free = np.where(inks.ruled, 0, loose)
    at_curve = ndimage.maximum_filter(on_curve, round(3.4 * width)).astype(np.float32)
    words = words_in(inks, on_curve, width)
    for word in words:  # neither other lettering nor a grid line is a leader
        free[Box.around(word.corners).cells] *= len(word.text) < 2
    inked, costs = np.maximum(loose, on_curve), np.full((len(words), len(strokes)), _UNNAMED)
    for word, row in zip(words, costs, strict=True):
        height = float(min(np.hypot(*(word.corners[1:3] - word.corners[:2]).T)))
        tip = _leader_tip(inked, free, at_curve, word, height, plot.frame.size)
        if tip is not None:
            row[np.argmin([stroke.distances(tip).min() for stroke in strokes])] = 0
        else:
            row[:] = [_nearness(word, height, stroke) for stroke in strokes]
        row += (
            0.5 * (len(word.text) == 1)
            + (not NUMBER.search(word.text))
            + _UNNAMED * word.text.startswith("(")
        )
    names = [""] * len(strokes)
    for i, j in zip(*optimize.linear_sum_assignment(costs.clip(0, _UNNAMED)), strict=True):
        names[j] = words[i].text if costs[i, j] < _UNNAMED else ""
    return names


def _nearness(word: ocr.Word, height: float, stroke: Stroke) -> float:
    """The word's distance in its own heights. A label more often stands above its curve."""
    distance = stroke.distances(word.centre).min() / height
    if distance > 1.6 and apart(word.corners, stroke.places).min() > 0.7 * height:
        return _UNNAMED
    below = stroke.places[stroke.nearest(word.centre), 1] < word.centre[1]
    return float(distance * (1.3 if below else 1))


def _leader_tip(
    inked: Layer, loose: Layer, at_curve: Layer, word: ocr.Word, height: float, size: float
) -> Floats | None:
    """The far end of the longest straight line that leads from the word to a curve."""
    box = Box.around(word.corners)
    ring = np.array([box.grown(gap * height).corners for gap in (0.25, 0.7)])
    share = np.linspace(0, 1, int(box.right - box.left + height))[:, None, None, None]
    starts = (ring + share * (np.roll(ring, -1, axis=1) - ring)).reshape(-1, 2)
    starts = starts[sample(loose, starts) > 0.25]
    starts = starts[:: 1 + len(starts) // 150]
    if not len(starts):
        return None
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    steps = np.arange(0, 0.3 * size, 2.0)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])[:, None] * steps[:, None]
    short = starts[:, None, None] + rays[:, : max(4, int(height / 4))]
    outward = box.outside(short[:, :, -1]) > box.outside(short[:, :, 0])
    which, way = np.nonzero((sample(inked, short) > 0.15).all(axis=2) & outward)
    if not len(which):
        return None
    lines = starts[which, None] + rays[way]
    drawn = ndimage.maximum_filter1d(sample(inked, lines), 3) > 0.18  # across a grid line taken out
    own = np.cumprod(drawn, axis=1) * (sample(loose, lines) > 0.15)
    # A line that goes on backwards, past this word, is another word's.
    behind = starts[which, None] - rays[way, : int(height / 2) + 2]
    beside = rays[way, 1][:, None, ::-1] * (-1, 1)
    drawn = np.max([sample(inked, behind + side * beside) for side in (-1, 0, 1)], axis=0) > 0.2
    begins = behind[np.arange(len(way)), np.cumprod(drawn, axis=1).sum(axis=1) - 1]
    past, lengths = box.outside(begins).clip(0), own.sum(axis=1)
    ends = own.shape[1] - 1 - (own[:, ::-1] > 0).argmax(axis=1)
    tips = lines[np.arange(len(way)), ends] + rays[way, 2]
    sound = (
        (2 * lengths > 0.5 * height)
        & (lengths > 0.3 * ends)
        & (past < 0.8 * height)
        & (sample(at_curve, tips) > 0.5)
    )
    return tips[np.where(sound, lengths - 2 * past, -np.inf).argmax()] if sound.any() else None
