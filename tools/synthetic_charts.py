"""Seeded black-and-white scans of made-up handbook charts, with their true curves.

A chart is drawn in a unit square, x to the right and y up, at three times its size. It is then
skewed, put in perspective, warped, blurred, given noise, and saved as a JPEG or in two tones.
"""

import io
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from scipy import ndimage

FINE = 3
AXES = [  # scale, labelled values, and the unlabelled lines between each two
    ("linear", np.linspace(0, 0.3, 7), 1),
    ("linear", np.linspace(1, 3, 6), 1),
    ("linear", np.linspace(400, 1400, 6), 3),
    ("linear", np.linspace(-20, 60, 5), 0),
    ("linear", np.linspace(0, 1, 11), 0),
    ("log", np.array([1, 2, 5, 10, 20, 50, 100]), 0),
    ("log", np.array([0.01, 0.1, 1, 10]), 0),
]


@dataclass(frozen=True)
class Scan:
    file: bytes
    recipe: dict  # with rough ticks, and one rough click a curve
    curves: list[np.ndarray]  # true points in the unit square
    pixels: list[np.ndarray]  # and in the image
    about: str

    def unit(self, axis, values):
        """Values of "x" or "y" as shares of that axis."""
        entry = self.recipe[axis]
        return share(entry["scale"], [tick["value"] for tick in entry["ticks"]], values)


def share(scale, labelled, values):
    warp = np.log if scale == "log" else np.asarray
    return (warp(values) - warp(labelled[0])) / (warp(labelled[-1]) - warp(labelled[0]))


def family(kind, count, random):
    """Curves that may end anywhere, or at the frame."""
    fall = random.uniform(0.3, 1.5)
    for t in (np.arange(count) + random.uniform(0.35, 0.65, count)) / count:
        first = random.choice([0, random.uniform(0.02, 0.15)])
        x = np.linspace(first, random.choice([1, 1, random.uniform(0.6, 0.95)]), 4000)
        y = {
            "falling": 0.03 + 0.12 * t + (0.012 + 0.11 * t) / (x + 0.02) ** 0.75,
            "saturating": (0.4 + 0.56 * t) * (x + 0.02) / (x + 0.2 - 0.13 * t),
            "crossing": 0.1 + 0.8 * t + (0.55 - 1.1 * t**1.5) * x + 0.1 * np.sin(3 * x + 2 * t),
            "peaked": 0.05 + 0.2 * t + 0.7 * t / (1 + ((x - 0.35 - 0.1 * t) / 0.2) ** 2),
            "knee": 0.1 + 0.55 * t + fall * np.maximum(0.45 + 0.2 * t - x, 0) - 0.03 * x,
        }[kind]
        inside = np.flatnonzero((y > 0) & (y < 1))
        longest = max(np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1), key=len)
        yield np.column_stack([x, y])[longest]


class Page:
    def __init__(self, random):
        self.plot = random.uniform((650, 480), (1150, 800)).round()
        self.corner = np.array([110.0, 50.0])
        self.size = (np.add(self.plot, (190, 140))).astype(int)
        self.image = Image.new("L", tuple(self.size * FINE), 255)
        self.pen = ImageDraw.Draw(self.image)
        self.font = ImageFont.load_default(int(random.integers(16, 23)) * FINE)

    def at(self, unit):
        return self.corner + (np.asarray(unit, float) * (1, -1) + (0, 1)) * self.plot

    def stroke(self, pixels, width):
        """Inks exactly the fine pixels whose centres lie in the stroke, so the truth is exact."""
        for one, other in pairwise(np.asarray(pixels, float) * FINE):
            low = np.minimum(one, other).astype(int) - int(width * FINE) - 1
            high = np.maximum(one, other).astype(int) + int(width * FINE) + 2
            x, y = np.ogrid[low[0] : high[0], low[1] : high[1]]
            x, y, (dx, dy) = x + 0.5 - one[0], y + 0.5 - one[1], other - one
            t = ((x * dx + y * dy) / (dx * dx + dy * dy)).clip(0, 1)
            cover = (width * FINE / 2 + 0.5 - np.hypot(x - t * dx, y - t * dy)).clip(0, 1)
            box = (*low.tolist(), *high.tolist())
            grey = np.minimum(np.asarray(self.image.crop(box)), 255 - 255 * cover.T)
            self.image.paste(Image.fromarray(grey.astype(np.uint8)), box)

    def write(self, pixel, text, anchor="mm", clear=False):
        at = tuple(np.asarray(pixel) * FINE)
        if clear:
            box = np.add(
                self.pen.textbbox(at, text, self.font, anchor), np.array([-3, -3, 3, 3]) * FINE
            )
            self.pen.rectangle(box.tolist(), 255)
        self.pen.text(at, text, 0, self.font, anchor)


def draw_axis(page, index, axis, grid, weight):
    scale, labelled, between = axis
    ruled = np.linspace(labelled[0], labelled[-1], (len(labelled) - 1) * (between + 1) + 1)
    if scale == "log":
        ruled = np.outer(10.0 ** np.arange(-2, 3), np.arange(1, 10)).ravel()
        ruled = ruled[(ruled > 0.999 * labelled[0]) & (ruled < 1.001 * labelled[-1])]
    outward = np.array([(0, 1), (-1, 0)][index])
    for value in ruled:
        t = share(scale, labelled, value)
        ends = page.at(np.array([(t, 0), (t, 1)])[:, :: 1 - 2 * index])
        major = np.isclose(labelled, value).any()
        if grid == "full" or (grid == "major" and major) or abs(t - 0.5) > 0.4999:
            page.stroke(
                ends, weight * (1 if major else 0.7) * (1.3 if abs(t - 0.5) > 0.4999 else 1)
            )
        elif grid == "none":
            page.stroke([ends[0], ends[0] + outward * (9 if major else 5) * (1 - 2 * index)], 1.5)
        if major:
            page.write(ends[0] + outward * 15, f"{value:g}", ("mt", "rm")[index])


def draw_curve(page, pixels, width, style):
    along = np.append(0, np.hypot(*np.diff(pixels, axis=0).T).cumsum())

    def piece(start, stop):
        at = np.linspace(start, stop, int((stop - start) / 4) + 2)
        return np.column_stack([np.interp(at, along, each) for each in pixels.T])

    count = round(along[-1] / (9 * width)) if style == "dashed" else 1
    period = along[-1] / (count - 0.36) if count > 1 else along[-1] / 0.64
    for start in np.arange(count) * period:
        page.stroke(piece(start, start + 0.64 * period), width)
    if style == "marked":
        turn = np.linspace(0, 2 * np.pi, 13)
        for middle in piece(40, along[-1] - 40)[::22]:
            page.pen.circle(tuple(middle * FINE), 1.8 * width * FINE, 255)
            page.stroke(middle + 1.8 * width * np.column_stack([np.cos(turn), np.sin(turn)]), 1.4)


def label_curve(page, pixels, text, way, where):
    tip = pixels[int(where * len(pixels))]
    if way == "inline":
        page.write(tip, text, clear=True)
    elif way == "above":
        page.write(np.add(tip, (10, -20)), text)
    else:
        back = np.array([0.5, -0.87]) * (1 if tip[1] > page.corner[1] + 120 else -1)
        page.write(tip + 84 * back, text, clear=True)
        page.stroke([tip + 5 * back, tip + 70 * back], 1.2)
        barbs = [tip + 15 * back + side * back[::-1] * (-4, 4) for side in (1, -1)]
        page.pen.polygon([tuple(point * FINE) for point in (tip, *barbs)], 0)


def scanned(page, random, sharpness=1.0):
    """The file, and the map from the page's pixels to its own. Under 1, `sharpness` blurs less."""
    angle = np.radians(random.uniform(-2.5, 2.5))
    fan = random.uniform(-3e-5, 3e-5, 2) * (random.random() < 0.4)
    matrix = np.array(
        [[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [*fan, 1]]
    )
    shift = np.eye(3)
    shift[:2, 2] = page.size / 2
    matrix = shift @ matrix @ np.linalg.inv(shift)
    back = np.diag([FINE, FINE, 1]) @ np.linalg.inv(matrix) @ np.diag([1 / FINE, 1 / FINE, 1])
    image = page.image.transform(
        page.image.size,
        Image.Transform.PERSPECTIVE,
        (back / back[2, 2]).ravel()[:8].tolist(),
        Image.Resampling.BILINEAR,
        fillcolor="white",
    )
    image = image.reduce(FINE).filter(
        ImageFilter.GaussianBlur(sharpness * random.uniform(0.3, 1.1))
    )
    # A sheet never lies quite flat, nor does a scanner feed it quite evenly.
    swing, waves, phases = (
        random.uniform(0, 0.5, 2),
        random.uniform(3, 9, (2, 2)),
        random.uniform(0, 6, 2),
    )

    def warp(pixels):
        return swing * np.sin(pixels / page.size @ (waves * [[1, 0.3], [0.3, 1]]) + phases)

    centres = np.moveaxis(np.indices(image.size) + 0.5, 0, -1)
    sources = (centres - warp(centres) - 0.5).T[::-1]
    bands = [np.asarray(band, float) for band in image.split()]
    flat = np.array([ndimage.map_coordinates(b, sources, order=1, mode="nearest") for b in bands])
    paper = random.uniform(215, 250) - np.linspace(0, random.uniform(0, 25), image.width)
    grey = 25 + flat / 255 * (paper - 25)
    grey += random.normal(0, random.uniform(2, 12), grey.shape)
    grey = np.moveaxis(grey, 0, -1).squeeze()
    file, two_tone = io.BytesIO(), random.random() < 0.3 and len(bands) == 1 and sharpness > 0.8
    if two_tone:
        Image.fromarray(grey > 150).save(file, "PNG")
    else:
        Image.fromarray(grey.clip(0, 255).astype(np.uint8)).save(
            file, "JPEG", quality=int(random.integers(35, 90))
        )

    def mapped(pixels):
        points = np.asarray(pixels) @ matrix[:, :2].T + matrix[:, 2]
        points = points[..., :2] / points[..., 2:]
        return points + warp(points)

    return file.getvalue(), mapped, "two-tone" if two_tone else "JPEG"


def rough_recipe(axes, at, drawn, mapped, random):
    """Ticks up to 3 px off, and one click a curve."""
    recipe = {"format": 1, "curve": []}
    for index, (name, (scale, labelled, _)) in enumerate(zip("xy", axes, strict=True)):
        ends = mapped(at([(0, 0), (1 - index, index)])) + random.uniform(-3, 3, (2, 2))
        ticks = [
            {"value": float(v), "pixel": p}
            for v, p in zip(labelled[[0, -1]], ends.round().tolist(), strict=True)
        ]
        recipe[name] = {"name": name, "scale": scale, "ticks": ticks}
    for number, pixels in enumerate(drawn, 1):
        # Anywhere that a person could tell this curve from the others, and up to 4 px off it.
        spots = pixels[len(pixels) // 10 : -len(pixels) // 10 : 40]
        others = np.vstack([each[::4] for each in drawn if each is not pixels])
        room = np.hypot(*(spots[:, None] - others).T).min(axis=0)
        click = random.choice(spots[room >= min(16, room.max())]) + random.uniform(-4, 4, 2)
        recipe["curve"].append(
            {"label": f"1.{number}", "through": [mapped(click).round().tolist()]}
        )
    return recipe


def synthetic_scan(seed: int) -> Scan:
    random = np.random.default_rng(seed)
    page = Page(random)
    axes = [AXES[index] for index in random.choice(len(AXES), 2)]
    kind = ("falling", "saturating", "crossing", "peaked", "knee")[seed % 5]
    grid, way = (
        random.choice(["full", "full", "major", "none"]),
        random.choice(["leader", "above", "inline"]),
    )
    width = random.uniform(2.2, 4.5)
    weight = max(1.1, width * random.uniform(0.3, 0.8))
    for index, axis in enumerate(axes):
        draw_axis(page, index, axis, grid, weight)
    curves = list(family(kind, int(random.integers(2, 6)), random))
    drawn = [page.at(curve) for curve in curves]
    styles = random.choice(["solid"] * 4 + ["dashed", "marked"], len(curves))
    for pixels, style in zip(drawn, styles, strict=True):
        draw_curve(page, pixels, width, style)
    for number, pixels in enumerate(drawn, 1):
        label_curve(page, pixels, f"1.{number}", way, 0.15 + 0.12 * number)
    file, mapped, finish = scanned(page, random)
    recipe = rough_recipe(axes, page.at, drawn, mapped, random)
    about = f"{kind}, grid {grid}, labels {way}, {finish}, {'/'.join(styles)}"
    return Scan(file, recipe, curves, [mapped(pixels) for pixels in drawn], about)
