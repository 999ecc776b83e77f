"""Traced curves against the true curves of a synthetic scan."""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from shaftkb.digitise.charts.geometry import stretches
from shaftkb.digitise.charts.recipe import parse_recipe

NEAR = 0.005  # of full scale
ASTRAY, SHORT = 6, 12  # pixels off the true curve, and from its true end


def is_whole(traced, true):
    ends = min(
        np.hypot(*(each[[0, -1]] - true[[0, -1]]).T).max() for each in (traced, traced[::-1])
    )
    return KDTree(true).query(traced)[0].max() < ASTRAY and ends < SHORT


def steered(seed, scan, reader, label):
    """That curve's entry with up to three rough clicks, and whether it is then whole.

    As a user who sees the overlay would, it adds a click in the middle of the longest part that was
    missed, twice if need be. If that will not do, it clicks both ends instead and sets `bounded`.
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
            said = [each for each in reading.findings if repr(entry["label"]) in each.message]
            if curve and np.all(np.diff(truth[:, 0]) > 0):
                x, y = (
                    scan.unit(axis, each) for axis, each in zip("xy", curve.values.T, strict=True)
                )
                errors = abs(y - np.interp(x, *truth.T))
                stated = scan.unit("y", curve.values[:, 1] + curve.uncertainty) - y
                self.errors += errors.tolist()
                self.covered += (errors <= stated).tolist()
            if curve and is_whole(curve.pixels, pixels):
                self.whole += 1
                self.doubted += bool(said)
            elif any(not curve or points_at_the_fault(each, curve.pixels, pixels) for each in said):
                self.warned.append((seed, entry["label"]))
            else:
                self.silent.append((seed, entry["label"]))


def points_at_the_fault(finding, traced, true):
    wrong = [
        one[KDTree(other).query(one)[0] > ASTRAY] for one, other in ((traced, true), (true, traced))
    ]
    return (
        finding.pixel and np.hypot(*(np.vstack(wrong) - finding.pixel).T).min(initial=np.inf) < 40
    )
