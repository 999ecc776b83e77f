"""The words that stand in rows beside a plot's frame."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from shaftkb.digitise import ocr
from shaftkb.digitise.charts.plot import Plot
from shaftkb.digitise.charts.sheet import Box

_MOST_MARKS = 1500
_MOST_ROWS = 3
_MOST_WORDS = 45  # in a row


class Label(NamedTuple):
    text: str
    box: Box


class Margins:
    """The words round a plot. Finding them by their ink is faster and finer than OCR's search."""

    def __init__(self, plot: Plot) -> None:
        self.plot = plot
        self._words = _words(_lettering(plot), plot.frame)

    def rows(self, axis: int, side: int) -> Iterator[list[Label]]:
        """The rows of words along `axis` on that side, from the frame outwards."""
        frame, way = self.plot.frame, 2 * side - 1
        low, high = frame.grown(0.03 * frame.size).span(axis)

        def depth(word: Box) -> float:
            return way * (word.span(1 - axis)[1 - side] - frame.span(1 - axis)[side])

        left = [w for w in self._words if depth(w) > 0 and low < np.mean(w.span(axis)) < high]
        left.sort(key=depth)
        for _ in range(_MOST_ROWS):
            row: list[Box] = []
            while left and len(row) < 2:
                start, stop = left[0].span(1 - axis)
                row = [
                    word
                    for word in left
                    if min(stop, word[3 - axis]) - max(start, word[1 - axis])
                    > 0.3 * min(stop - start, word[3 - axis] - word[1 - axis])
                ]
                left = [word for word in left if word not in row] if len(row) > 1 else left[1:]
            if 2 <= len(row) <= _MOST_WORDS:
                row.sort(key=lambda word: word[axis])
                read = ocr.read_lines([self._crop(word) for word in row])
                labels = [Label(t, w) for (t, sure), w in zip(read, row, strict=True) if sure > 0.5]
                yield labels if axis else [part for label in labels for part in _parted(label)]

    def _crop(self, word: Box) -> NDArray[np.uint8]:
        """The word alone, black on white."""
        dark = self.plot.sheet.dark[word.grown(1).cells].clip(0)
        grey = 255 - 255 * dark / max(float(dark.max()), 0.1)
        return np.pad(grey.astype(np.uint8), len(dark) // 4, constant_values=255)


def _lettering(plot: Plot) -> NDArray[np.bool_]:
    """The ink outside the frame, without the tick marks that stick out of it."""
    dark, frame = plot.sheet.dark, plot.frame
    outside = np.ones(dark.shape, bool)
    edges = []
    for axis, side in ((1, 0), (0, 0), (1, 1), (0, 1)):
        border = plot.border(axis, side)
        clear = 1.5 + (border.width / 2 + abs(border.lean) + abs(border.bow) if border else 0)
        edges.append(max(round(frame.span(1 - axis)[side] + (2 * side - 1) * clear), 0))
    outside[edges[1] : edges[3], edges[0] : edges[2]] = False
    if not outside.any():
        return outside
    inked = outside & (dark > max(0.15, 0.42 * float(np.percentile(dark[outside][::3], 99.8))))
    for axis, side in ((0, 0), (0, 1), (1, 0), (1, 1)):
        view, edge = inked.T if axis else inked, edges[1 - axis + 2 * side]
        outwards = (view[edge:] if side else view[:edge][::-1])[: int(0.025 * frame.size)]
        for stop in plot.stops(axis, side).astype(int).clip(6, view.shape[1] - 7):
            thin = outwards[:, stop - 2 : stop + 3].any(axis=1)
            thin &= ~outwards[:, [stop - 5, stop + 5]].any(axis=1)
            outwards[: int(np.append(thin, False).argmin()), stop - 4 : stop + 5] = False
    return np.asarray(inked)


def _words(inked: NDArray[np.bool_], frame: Box) -> list[Box]:
    """Marks of ink near the frame, gathered into words."""
    found = filter(None, ndimage.find_objects(ndimage.label(inked, np.ones((3, 3)))[0]))
    marks = np.array([(x.start, y.start, x.stop, y.stop) for y, x in found]).reshape(-1, 4)
    sizes, away = marks[:, 2:] - marks[:, :2], frame.outside((marks[:, 2:] + marks[:, :2]) / 2)
    glyphs = (
        (sizes[:, 1] >= 6) & (sizes[:, 1] < 0.1 * frame.size) & (sizes[:, 0] > 0.25 * sizes[:, 1])
    )
    near = glyphs & (away < 0.08 * frame.size)
    if not near.any():
        return []
    height = float(np.percentile(sizes[near, 1], 60))
    sound = (sizes.max(axis=1) > height / 10) & (sizes < (6 * height, 2 * height)).all(axis=1)
    marks = marks[sound][away[sound].argsort()[:_MOST_MARKS]]
    low, high = marks[:, :2], marks[:, 2:]
    across, down = (np.minimum(high[:, None], high) - np.maximum(low[:, None], low)).T
    heights = high[:, 1] - low[:, 1]
    beside = (across > -0.55 * height) & (down > 0.25 * np.minimum.outer(heights, heights))
    broken = (across > 0) & (down > -2) & (np.add.outer(heights, heights) < 1.3 * height)
    word = np.arange(len(marks))
    for one, other in np.argwhere(beside | broken):
        word[word == word[one]] = word[other]
    words = [Box.around(marks[word == each].reshape(-1, 2)) for each in np.unique(word)]
    return [each for each in words if 0.6 * height < each.bottom - each.top < 2.2 * height]


def _parted(label: Label) -> list[Label]:
    """Numbers that are set too close to be found apart, each in its share of the box."""
    words = list(re.finditer(r"\S+", label.text))
    if len(words) < 2 or not all(re.fullmatch(r"-?\d+[.,]\d+|[1-9]\d{2,}", w[0]) for w in words):
        return [label]
    widths = np.cumsum([0, *(0.5 if letter in "., " else 1 for letter in label.text)])
    at = label.box.left + widths / widths[-1] * (label.box.right - label.box.left)
    return [Label(w[0], label.box._replace(left=at[w.start()], right=at[w.end()])) for w in words]
