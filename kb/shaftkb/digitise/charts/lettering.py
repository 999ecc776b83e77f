"""The words inside a plot, read with the grid and the curves taken out."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from shaftkb.digitise import ocr
from shaftkb.digitise.charts.calibration import Floats
from shaftkb.digitise.charts.guessing import Seen
from shaftkb.digitise.charts.ink import Inks
from shaftkb.digitise.charts.sheet import Box, Layer, sample
from shaftkb.digitise.charts.strokes import Stroke

NUMBER = re.compile(r"\d+(?:[.,/]\d+)?|∞")
_HEIGHT = 40  # of a word's crop
_NOISE = 0.1


def under_curves(inks: Inks, strokes: list[Stroke], width: float) -> NDArray[np.bool_]:
    """Where the curves' own ink lies, which is not where a label interrupts one."""
    near = np.zeros(inks.dark.shape, bool)
    for stroke in strokes:
        # Lettering gives a few steps that look like the curve, but no long run of them.
        broken = stroke.seen == Seen.GAP
        lettered = ndimage.binary_closing(broken, np.ones(4 if stroke.pen.dash else 9, bool))
        places = stroke.places[~(lettered | broken)]
        columns, rows = places.astype(int).clip(0, np.array(near.shape[::-1]) - 1).T
        near[rows, columns] = True
    return np.asarray(ndimage.distance_transform_edt(~near) < 0.8 * width + 0.5)


def words_in(inks: Inks, on_curve: NDArray[np.bool_], width: float) -> list[ocr.Word]:
    """The words within the frame or just right of it. A doubtful one has no text."""
    dark, frame = inks.dark.clip(0), inks.plot.frame
    lines = on_curve | ndimage.binary_dilation(inks.ruled)
    bare = np.where(lines, 0, inks.off_grid.clip(0))
    # A line's ink is also a letter's where the letter goes on at both its sides.
    side = round(1.6 * width) + 3
    mended = np.minimum(dark, ndimage.grey_closing(bare, (side, side)))
    clean = (np.where(lines, mended, bare) - _NOISE).clip(0).astype(np.float32)
    within = frame._replace(right=frame.right + 0.15 * frame.size)
    return [
        word._replace(text=_agreed(word, [clean, np.where(on_curve, mended, dark), dark]))
        for word in ocr.find_words(_on_paper(clean), least=0.25)
        if within.outside(word.centre) < 0 and word.confidence > 0.4
        if not _is_drawing(word, on_curve)
    ]


def _is_drawing(word: ocr.Word, on_curve: NDArray[np.bool_]) -> bool:
    """Whether a lone character is rather a marker, an arrow's head or a piece of a line."""
    touches = on_curve[Box.around(word.corners).grown(2).cells].mean() > 0.05
    shaped = word.text.upper() in "0OCDX×14"
    return len(word.text) == 1 and (word.confidence < 0.98 or (shaped and bool(touches)))


def _on_paper(ink: Layer) -> NDArray[np.uint8]:
    return np.asarray(255 - 255 * (ink / max(float(ink.max()), 0.3)).clip(0, 1), np.uint8)


def _agreed(word: ocr.Word, layers: list[Layer]) -> str:
    """The text that most readings of the word give with confidence, if they agree."""
    corners = word.corners
    wide, high = np.hypot(*(corners[[1, 3]] - corners[0]).T)
    if word.text == "8" and wide > high:
        return "∞"
    if high > 0.8 * wide:
        turns = [np.roll(corners, way, axis=0) for way in (0, 1, -1)]  # it may run up or down
        read = ocr.read_lines([_crop(layers[0], each) for each in turns])
        corners = turns[int(np.argmax([sure * len(text) ** 0.2 for text, sure in read]))]
    readings = ocr.read_lines([_crop(layer, corners) for layer in layers])
    readings.append((word.text, word.confidence))
    texts = [text for read, sure in readings if sure > 0.85 and (text := _tidied(read))]
    # A decimal point is more easily lost than made up.
    pointed = {text.replace(".", ""): text for text in texts if "." in text}
    votes = Counter(pointed.get(text, text) for text in texts).most_common()
    return votes[0][0] if votes and votes[0][1] > max(1, len(texts) / 2) else ""


def _crop(layer: Layer, corners: Floats) -> NDArray[np.uint8]:
    along, down = corners[1] - corners[0], corners[3] - corners[0]
    count = round(_HEIGHT * float(np.hypot(*along) / max(np.hypot(*down), 1)))
    shares = (
        np.linspace(0, 1, max(count, 8))[:, None] * along,
        np.linspace(0, 1, _HEIGHT)[:, None, None] * down,
    )
    return np.pad(
        _on_paper(sample(layer, corners[0] + shares[0] + shares[1])), 4, constant_values=255
    )


def _tidied(text: str) -> str:
    """The number in `D/d = 1.5` or `200 kpsi`; other words as they stand."""
    value = re.split("[=≥≤>]|(?<=[a-zA-Z])[-~](?=\\d)", text)[-1].strip(" |_'`·<")
    if found := NUMBER.match(value):
        broken = re.match(r"[.,:]|\s\d", value[found.end() :])  # a digit or a point was lost
        return "" if broken and "." not in found[0] else found[0].replace(",", ".")
    return value if len(re.findall(r"[^\W\d]", value)) > 1 else ""
