"""Seeded charts plotted by matplotlib, with their true curves.

They differ from `synthetic_charts` in all but the scanner: thin and thick pens, six line styles,
solid markers, colours, grids as bold as the curves or dotted, legends, scattered test points, plots
of 400 to 1500 pixels, and curves that peak, wave, bend back or fan out from one point.
"""

from types import SimpleNamespace

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter
from PIL import Image

from synthetic_charts import AXES, FINE, Scan, rough_recipe, scanned

DPI = 72 * FINE  # a point is one pixel of the finished image
DASHES = [(6, 3), (3.5, 2), (12, 3), (8, 2, 1.5, 2), (10, 2, 2, 2, 2, 2)]  # in pen widths
COLOURS = ["#1f4fa4", "#c22a20", "#1d7a34", "#7a3fa0", "#b86a00", "#111111"]
KINDS = ("power", "resonance", "fan", "life", "wave", "arc", "sigmoid", "lines")


def family(kind, count, random):
    """Curves in the unit square, each evenly sampled along its length."""
    a, b = random.uniform(0, 1, 2)
    for t in (np.arange(count) + random.uniform(0.4, 0.6, count)) / count:
        first = random.choice([0, random.uniform(0.02, 0.12)]) * (kind != "fan")
        last = random.choice([1, 1, random.uniform(0.65, 0.95)])
        # Resonance curves merge at both ends, where no one could see one of them stop.
        x = np.linspace(*((0, 1) if kind == "resonance" else (first, last)), 6000)
        u, turn = 2.5 * x, np.pi * (0.9 * x - 0.4)
        y = {
            "power": (0.12 + 0.2 * t) * (x + 0.01) ** -(0.3 + 0.15 * t) - 0.08,
            "resonance": 0.22 / np.hypot(1 - u**2, (0.26 + 0.2 * a + 1.2 * t**1.6) * u),
            "fan": (0.2 + 1.4 * t) * x ** (0.6 + b),
            "life": 0.08 + 0.6 * t + 0.02 * np.logaddexp(0, (0.5 + 0.2 * t - x) * (15 + 10 * a)),
            "wave": 0.2 + 0.6 * t + (0.06 + 0.1 * a) * np.sin((5 + 8 * b) * x + 3 * t),
            "arc": 0.45 + (0.12 + 0.36 * t) * np.sin(turn),
            "sigmoid": 0.06 + 0.1 * t + 0.75 / (1 + np.exp((0.25 + 0.5 * t - x) * (9 + 14 * a))),
            "lines": 0.15 + 0.8 * t - (0.1 + 0.5 * a * t + 0.2 * b) * x,
        }[kind]
        if kind == "arc":
            x = 0.1 + (0.2 + 0.65 * t) * np.cos(turn)
        inside = np.flatnonzero((y >= 0) & (y <= 1))
        longest = max(np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1), key=len)
        points = np.column_stack([x, y])[longest]
        along = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
        even = np.linspace(0, along[-1], 4000)
        yield np.column_stack([np.interp(even, along, each) for each in points.T])


def draw_axes(plot, axes, width, random):
    grid = random.choice(["black", "black", "bold", "grey", "dotted", "none"])
    style = {
        "black": {"color": "k", "lw": max(0.6, 0.45 * width)},
        "bold": {"color": "k", "lw": 0.85 * width},
        "grey": {"color": "0.65", "lw": max(0.7, 0.5 * width)},
        "dotted": {"color": "k", "lw": max(0.8, 0.45 * width), "ls": (0, (2, 3))},
    }.get(grid)
    for axis, (scale, labelled, between) in zip((plot.xaxis, plot.yaxis), axes, strict=True):
        plot.set(**{f"{axis.axis_name}scale": scale, f"{axis.axis_name}lim": labelled[[0, -1]]})
        axis.set_ticks(labelled)
        if scale == "linear":
            count = (len(labelled) - 1) * (between + 1) + 1
            axis.set_ticks(np.linspace(labelled[0], labelled[-1], count), minor=True)
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 9):g}"))
        axis.set_minor_formatter(NullFormatter())
        if style:
            axis.grid(True, "major" if grid == "bold" else "both", **style)
    for side, spine in plot.spines.items():
        spine.set(linewidth=max(1, 0.7 * width), visible=bool(style) or side in ("left", "bottom"))
    plot.set_axisbelow(True)
    return grid


def draw_curve(plot, curve, pixels, label, width, colour, random):
    style = random.choice(["solid"] * 5 + ["dashed"] * 2 + ["marked"])
    common = {"color": colour, "transform": plot.transAxes}
    length, pattern = np.hypot(*np.diff(pixels, axis=0).T).sum(), "-"
    if style == "dashed":  # stretched so that the curve ends with a whole dash
        dashes = np.array(DASHES[random.integers(len(DASHES))]) * width
        count = round((length - dashes[0]) / dashes.sum())
        pattern = (0, tuple(dashes * length / (count * dashes.sum() + dashes[0]) / width))
    plot.plot(*curve.T, lw=width, ls=pattern, solid_capstyle="butt", label=label, **common)
    if style == "marked":
        marker, fill = random.choice(list("os^Dx")), random.choice([colour, "white"])
        at = np.linspace(0, len(curve) - 1, int(random.integers(6, 14))).astype(int)
        size = 3 + 2.2 * width
        plot.plot(*curve[at].T, marker, ms=size, mfc=fill, mew=0.6 * width, **common)
    return style


def annotate(plot, curves, size, letters, random):
    way = random.choice(["arrow", "along", "inline", "legend", "end"])
    if way == "legend":
        plot.legend(fontsize=letters, fancybox=False, edgecolor="k", framealpha=0.0)
    for number, curve in enumerate(curves if way != "legend" else [], 1):
        at = int((0.2 + 0.11 * number) * len(curve))
        run = (curve[at + 20] - curve[at - 20]) * size
        angle = (np.degrees(np.arctan2(run[1], run[0])) + 90) % 180 - 90
        up = np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
        keys = {
            "arrow": {"xytext": (3 * letters, 4 * letters), "arrowprops": {"arrowstyle": "-|>"}},
            "along": {"xytext": 0.9 * letters * up, "rotation": angle},
            "inline": {"xytext": (0, 0), "rotation": angle, "bbox": {"color": "w", "pad": 1}},
            "end": {"xytext": (1.3 * letters, 0)},
        }[way]
        tip = curve[-1 if way == "end" else at]
        placing = {"xycoords": "axes fraction", "textcoords": "offset points"}
        plot.annotate(f"1.{number}", tip, ha="center", va="center", size=letters, **placing, **keys)
    return way


def plotted_scan(seed: int) -> Scan:
    random = np.random.default_rng([seed, 1])
    wide = np.exp(random.uniform(np.log(400), np.log(1500)))
    size = np.round([wide, wide * random.uniform(0.6, 0.95)])
    letters, width = 8 + wide / 90, (0.7 + wide / 700) * random.uniform(1, 1.8)
    corner, whole = np.round([6 * letters, 4 * letters]), (size + 10 * letters).astype(int)
    figure = Figure(whole / 72, DPI)
    plot = figure.add_axes(
        (corner[0] / whole[0], 1 - (corner[1] + size[1]) / whole[1], *(size / whole))
    )

    def at(unit):
        return corner + (np.asarray(unit, float) * (1, -1) + (0, 1)) * size

    axes = [AXES[index] for index in random.choice(len(AXES), 2)]
    grid, kind = draw_axes(plot, axes, width, random), KINDS[seed % len(KINDS)]
    direction = random.choice(["in", "out"])
    plot.tick_params(which="both", direction=direction, labelsize=letters, pad=0.6 * letters)
    plot.tick_params(length=0.4 * letters, width=max(1, 0.5 * width))
    curves = list(family(kind, int(random.integers(2, 6)), random))
    inks = random.choice(["black"] * 3 + ["blue", "colours"])
    colours = {"black": ["k"] * 6, "blue": COLOURS[:1] * 6, "colours": COLOURS}[inks]
    styles = [
        draw_curve(plot, curve, at(curve), f"1.{number}", width, colours[number - 1], random)
        for number, curve in enumerate(curves, 1)
    ]
    way = annotate(plot, curves, size, letters, random)
    if random.random() < 0.15:  # test points round the first curve
        near = curves[0][random.integers(200, 3800, 14)] + random.normal(0, 0.012, (14, 2))
        plot.plot(*near.T, "ko", mfc="none", ms=3 + 2 * width, transform=plot.transAxes)
    for artist in figure.findobj():
        artist.set_snap(False)  # which would move lines off their true places
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    image = image.crop((0, image.height - whole[1] * FINE, whole[0] * FINE, image.height))
    page = SimpleNamespace(image=image.convert("L") if inks == "black" else image, size=whole)
    file, mapped, finish = scanned(page, random, sharpness=min(float(width) / 2.5, 1))
    drawn = [at(curve) for curve in curves]
    recipe = rough_recipe(axes, at, drawn, mapped, random)
    about = f"{kind}, {inks}, grid {grid}, labels {way}, {finish}, {'/'.join(styles)}"
    return Scan(file, recipe, curves, [mapped(pixels) for pixels in drawn], about)
