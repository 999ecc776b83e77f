"""The chart digitiser's benchmark.

    python tools/bench_charts.py real FOLDER [--overlays DIR] [--peer PROGRAM]
    python tools/bench_charts.py suggest FOLDER
    python tools/bench_charts.py synthetic [--seeds 2000 2080] [--overlays DIR] [--peer PROGRAM]

FOLDER holds the publishers' charts, which cannot be shipped, and other people's points in `points`.
PROGRAM is plotdigitizer's command, best installed in an environment of its own.
"""

import argparse
import io
import json
import resource
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.spatial import KDTree

from shaftkb.digitise.charts.calibration import calibrate
from shaftkb.digitise.charts.chart import ChartReader, read_chart
from shaftkb.digitise.charts.geometry import stretches
from shaftkb.digitise.charts.overlay import draw_overlay
from shaftkb.digitise.charts.recipe import parse_recipe
from shaftkb.digitise.charts.saving import recipe_text
from shaftkb.digitise.charts.suggesting import suggest_recipe
from shaftkb.digitise.images import load_image, png_bytes
from shaftkb.errors import InputError
from synthetic_charts import synthetic_scan

CHARTS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
NEAR = 0.005  # of full scale
ASTRAY, SHORT = 6, 12  # pixels off the true curve, and from its true end


def image_of(folder, number):
    return next(folder.glob(f"{number}_*.png"))


def recipe_of(chart, y="y"):
    def axis(ticks, scale):
        return {
            "scale": scale,
            "ticks": [{"value": value, "pixel": pixel} for value, *pixel in ticks],
        }

    return {
        "format": 1,
        "x": axis(chart["x"], chart.get("x_scale", "linear")),
        "y": axis(chart[y], "linear"),
        "curve": [
            {"label": label, "through": clicks, "bounded": label in chart.get("bounded", [])}
            for label, clicks in chart["curves"].items()
        ],
    }


def references(folder, chart):
    """Other readers' (x, y) for each label."""
    labels = list(chart["curves"])
    if "read" in chart:
        pairs = zip(labels, np.transpose(chart["read"]), strict=True)
        return {label: np.column_stack([(0.04, 0.15), kt]) for label, kt in pairs}
    if "points" in chart:
        paths = {label: folder / "points" / chart["points"].format(label) for label in labels}
        return {label: np.loadtxt(p, delimiter=",") for label, p in paths.items() if p.exists()}
    if "project" not in chart:
        return {}
    with tarfile.open(folder / "points" / chart["project"]) as archive:
        sets = json.load(archive.extractfile("wpd_project/wpd.json"))["datasetColl"]
    offset, factor = chart.get("correction", (0, 1))
    return {
        label: np.array([p["value"] for p in each["data"][: chart.get("on_curve")]]) * (1, factor)
        + (0, offset)
        for label, each in zip(labels, sets, strict=False)
    }


def real_errors(folder, chart, reading, signed=False):
    """The error in y at each reference point's x, as a share of the y axis."""
    curves, span = {c.label: c.values for c in reading.curves}, chart["y"][-1][0] - chart["y"][0][0]
    found = references(folder, chart).items()
    errors = [np.interp(x, *curves[label].T) - y for label, points in found for x, y in points]
    return (np.array(errors) if signed else np.abs(errors)) / span


def peer_errors(program, file, recipe, points):
    """plotdigitizer's errors at `points` (pixels), as shares of the y axis.

    It gives one curve, on linear axes. So it is cropped to the plot and scored in pixels, and each
    point is compared with that curve whichever curve it belongs to.
    """
    corners = np.array([tick["pixel"] for axis in "xy" for tick in recipe[axis]["ticks"]])
    (left, top), (right, bottom) = corners.min(axis=0).astype(int), corners.max(axis=0).astype(int)
    wide, high = right - left, bottom - top
    with tempfile.TemporaryDirectory() as scratch:
        image, out = Path(scratch, "plot.png"), Path(scratch, "out.csv")
        Image.open(io.BytesIO(file)).convert("RGB").crop((left - 8, top, right, bottom + 8)).save(
            image
        )
        ticks = [(0, 0), (wide, 0), (0, high)]
        words = [word for x, y in ticks for word in ("-p", f"{x},{y}", "-l", f"{x + 8},{y + 8}")]
        subprocess.run(
            [program, image, *words, "-o", out], capture_output=True, env={"TMPDIR": scratch}
        )
        if not out.exists() or not out.stat().st_size:
            return np.full(len(points), np.inf)
        x, y = np.loadtxt(out, ndmin=2).T
    order = x.argsort()
    return abs(np.interp(points[:, 0] - left, x[order], y[order]) - (bottom - points[:, 1])) / high


def command_seconds(image, recipe):
    """CPU time of the whole command, from Python's start to the last file."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "chart.toml")
        path.write_text(recipe_text(recipe), "utf-8")
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        words = ["digitise", "chart", path, "--image", image, "--out", scratch]
        subprocess.run([sys.executable, "-m", "shaftkb", *words], check=True, capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def save_overlay(options, name, reading):
    if options.overlays:
        options.overlays.mkdir(parents=True, exist_ok=True)
        (options.overlays / f"{name}.png").write_bytes(png_bytes(draw_overlay(reading)))


def summary(errors):
    return (
        f"{len(errors)} | {np.mean(errors < NEAR):.1%} | {np.median(errors):.3%}"
        if len(errors)
        else " | | "
    )


def real(options):
    print("| chart | curves | clicks | warnings | points | near | median | peer near | CPU s |")
    every = []
    for number, chart in CHARTS.items():
        image, recipe = image_of(options.folder, number), recipe_of(chart)
        reading = read_chart(parse_recipe(recipe), load_image(image))
        save_overlay(options, number, reading)
        errors, peer = real_errors(options.folder, chart, reading), ""
        every += errors.tolist()
        if options.peer and len(errors):
            points = reading.calibration.pixels(
                np.vstack([*references(options.folder, chart).values()])
            )
            theirs = peer_errors(options.peer, image.read_bytes(), recipe, points)
            peer = f"{np.mean(theirs < NEAR):.0%}"
        clicks, seconds = max(map(len, chart["curves"].values())), command_seconds(image, recipe)
        counts = f"{len(reading.curves)} | {clicks} | {len(reading.findings)}"
        print(f"| {number} | {counts} | {summary(errors)} | {peer} | {seconds:.1f} |")
        for finding in reading.findings:
            print(f"{number}: {finding}", file=sys.stderr)
    print(f"| all | | | | {summary(np.array(every))} | | |")
    film_as_its_readers_had_it(options.folder)
    wrong = parse_recipe(recipe_of(CHARTS["09"], "mistyped_y"))
    print(
        "09 as its project has it:",
        *read_chart(wrong, load_image(image_of(options.folder, "09"))).findings,
    )


def film_as_its_readers_had_it(folder):
    """Chart 16's reference points take its x axis for a true log scale, and lie low throughout."""
    chart = CHARTS["16"] | {"x_scale": "log"}
    chart["x"] = [tick for tick in chart["x"] if tick[0] in (0.1, 10)]
    recipe = recipe_of(chart)
    recipe["x"]["as_given"] = True
    reading = read_chart(parse_recipe(recipe), load_image(image_of(folder, "16")))
    errors = real_errors(folder, chart, reading, signed=True)
    offset = np.median(errors)
    print(f"16 on a log axis through 0.1 and 10: {summary(abs(errors))}")
    print(f"and less their constant offset of {offset:.2%}: {summary(abs(errors - offset))}")


def axes_right(draft, truth):
    """Whether the draft reads the true ticks and the plot's middle to within 0.5 %."""
    try:
        ours = parse_recipe(draft)
    except InputError:
        return False
    drafted, true = calibrate(ours.x.axis, ours.y.axis), calibrate(truth.x.axis, truth.y.axis)
    ticks = np.array([tick.pixel for axis in (truth.x, truth.y) for tick in axis.ticks])
    pixels = np.vstack([ticks, (ticks.min(axis=0) + ticks.max(axis=0)) / 2])
    misses = abs(true.pixels(drafted.values(pixels)) - pixels) / np.ptp(ticks, axis=0)
    return bool(np.all(misses < NEAR))


def suggest(options):
    print("| chart | axes right | warned of axes | curves found | other strokes | labels right |")
    for number, chart in CHARTS.items():
        picture, truth = (
            load_image(image_of(options.folder, number)),
            parse_recipe(recipe_of(chart)),
        )
        draft, findings = suggest_recipe(picture)
        warned = any(f.level == "warning" and "curve" not in f.message for f in findings)
        found, named, others = set(), 0, 0
        curves = read_chart(truth, picture).curves
        for entry in draft["curve"]:
            off, label = min(
                (np.hypot(*(c.pixels - entry["through"][0]).T).min(), c.label) for c in curves
            )
            others += off > ASTRAY or label in found
            if off <= ASTRAY:
                found.add(label)
                named += entry["label"] == label
        numbered = sum(label[0].isdigit() for label in chart["curves"])
        counts = f"{len(found)} of {len(curves)} | {others} | {named} of {numbered}"
        print(f"| {number} | {axes_right(draft, truth)} | {warned} | {counts} |")


def is_whole(traced, true):
    ends = min(
        np.hypot(*(each[[0, -1]] - true[[0, -1]]).T).max() for each in (traced, traced[::-1])
    )
    return KDTree(true).query(traced)[0].max() < ASTRAY and ends < SHORT


def steered(seed, scan, reader, label):
    """That curve's entry with up to three rough clicks, and whether it is then whole.

    As a user who sees the overlay would, it adds a click in the middle of the longest part that was
    missed, twice if need be. If that will not do, it clicks the two ends instead and sets `bounded`.
    """
    index = [entry["label"] for entry in scan.recipe["curve"]].index(label)
    first, true = scan.recipe["curve"][index], scan.pixels[index]
    random = np.random.default_rng([seed, index])

    def with_clicks(entry, clicks, **keys):
        rough = (clicks + random.uniform(-4, 4, clicks.shape)).round().tolist()
        return entry | keys | {"through": entry["through"] + rough}

    def traced(entry):
        entries = [entry if each is first else each for each in scan.recipe["curve"][: index + 1]]
        curves = reader.read(parse_recipe(scan.recipe | {"curve": entries})).curves
        return next((c.pixels for c in curves if c.label == label), np.array(entry["through"]))

    entry, pixels = first, traced(first)
    while len(entry["through"]) < 3 and (
        missed := stretches(KDTree(pixels).query(true)[0] > ASTRAY)
    ):
        begin, stop = max(missed, key=lambda part: np.hypot(*(true[part[0]] - true[part[1] - 1])))
        entry = with_clicks(entry, true[[(begin + stop) // 2]])
        if is_whole(pixels := traced(entry), true):
            return entry, True
    entry = with_clicks(first, true[[0, -1]], bounded=True)
    return entry, is_whole(traced(entry), true)


@dataclass
class Tally:
    """Synthetic curves against their truth. The points of failed curves count too."""

    whole: int = 0
    doubted: int = 0  # of the whole ones, those with a warning
    warned: list = field(default_factory=list)
    silent: list = field(default_factory=list)
    errors: list = field(default_factory=list)
    covered: list = field(default_factory=list)

    def add(self, seed, scan, reading):
        curves = {curve.label: curve for curve in reading.curves}
        for entry, truth, pixels in zip(
            scan.recipe["curve"], scan.curves, scan.pixels, strict=True
        ):
            curve = curves.get(entry["label"])
            said = any(repr(entry["label"]) in finding.message for finding in reading.findings)
            if curve:
                x, y = (
                    scan.unit(axis, values)
                    for axis, values in zip("xy", curve.values.T, strict=True)
                )
                errors = abs(y - np.interp(x, *truth.T))
                self.errors += errors.tolist()
                self.covered += (
                    errors <= scan.unit("y", curve.values[:, 1] + curve.uncertainty) - y
                ).tolist()
                if is_whole(curve.pixels, pixels):
                    self.whole += 1
                    self.doubted += said
                    continue
            (self.warned if said else self.silent).append((seed, entry["label"]))


def synthetic(options):
    tally, peer, refused, mended, left = Tally(), [], 0, [], []
    for seed in range(*options.seeds):
        scan = synthetic_scan(seed)
        reader = ChartReader(load_image(scan.file))
        reading = reader.read(parse_recipe(scan.recipe))
        save_overlay(options, seed, reading)
        tally.add(seed, scan, reading)
        for label in [label for of, label in tally.warned + tally.silent if of == seed]:
            entry, whole = steered(seed, scan, reader, label)
            (mended if whole else left).append((seed, label, entry.get("bounded", False)))
        refused += reading.refused
        if options.peer:
            points = np.vstack([pixels[::20] for pixels in scan.pixels])
            peer += peer_errors(options.peer, scan.file, scan.recipe, points).tolist()
    print(f"whole: {tally.whole}; failed with a warning: {tally.warned}; without: {tally.silent}")
    print(f"whole, yet with a warning: {tally.doubted}")
    bounded = sum(bounded for _, _, bounded in mended)
    print(f"whole with up to three clicks: {tally.whole + len(mended)}, {bounded} of them bounded")
    print(f"still not whole: {[each[:2] for each in left]}")
    print(f"refused: {refused}; points | near | median: {summary(np.array(tally.errors))}")
    print(f"errors within the stated uncertainty: {np.mean(tally.covered):.1%}")
    if peer:
        print(f"plotdigitizer within 0.5 %: {np.mean(np.array(peer) < NEAR):.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=("real", "suggest", "synthetic"))
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--overlays", type=Path)
    parser.add_argument("--peer")
    parser.add_argument("--seeds", type=int, nargs=2, default=(2000, 2080))
    arguments = parser.parse_args()
    if arguments.part != "synthetic" and not arguments.folder:
        parser.error("name the folder of the charts")
    {"real": real, "suggest": suggest, "synthetic": synthetic}[arguments.part](arguments)
