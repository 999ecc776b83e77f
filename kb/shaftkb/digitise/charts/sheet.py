"""A part of an image, squared up and brought to a working size, as amounts of ink."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from shaftkb.digitise.charts.calibration import Floats, project

if TYPE_CHECKING:
    from PIL import Image

Layer = NDArray[np.float32]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: ArrayLike) -> "Box":
        array = np.asarray(points, float)
        return cls(*array.min(axis=0).tolist(), *array.max(axis=0).tolist())

    @property
    def corners(self) -> Floats:
        left, top, right, bottom = self
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])

    @property
    def size(self) -> float:
        """The side of a square of the same area."""
        return float(np.sqrt(max(self.right - self.left, 0) * max(self.bottom - self.top, 0)))

    @property
    def cells(self) -> tuple[slice, slice]:
        """Its rows and columns in a layer."""
        left, top, right, bottom = (max(int(edge), 0) for edge in self)
        return slice(top, bottom), slice(left, right)

    def span(self, axis: int) -> tuple[float, float]:
        return self[axis], self[axis + 2]

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def common(self, other: "Box") -> "Box":
        return Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def outside(self, points: ArrayLike) -> Floats:
        """How far each point lies outside; negative inside."""
        array = np.asarray(points, float)
        return np.asarray(np.maximum(self[:2] - array, array - self[2:]).max(axis=-1))


@dataclass(frozen=True, eq=False)
class Sheet:
    """Places on a sheet count as pixels do: from its corner, with centres at +0.5."""

    bands: NDArray[np.uint8]  # rows, columns, and red, green and blue or grey alone
    matrix: Floats  # from the image's pixels to the sheet's
    scale: float  # sheet pixels to one of the image

    def from_image(self, pixels: ArrayLike) -> Floats:
        return project(self.matrix, pixels)

    def to_image(self, places: ArrayLike) -> Floats:
        return project(np.linalg.inv(self.matrix).astype(float), places)

    @cached_property
    def absorbed(self) -> Layer:
        """The share of each band that ink takes from the paper under it."""
        from PIL import Image

        rgb = self.bands if np.median(self.bands[::8, ::8].max(axis=2)) > 80 else 255 - self.bands
        height, width = rgb.shape[:2]
        thinned = rgb[::2, ::2]
        side = max(1, min(max(thinned.shape) // 30, *thinned.shape[:2]))
        rows, columns = thinned.shape[0] // side, thinned.shape[1] // side
        blocks = thinned[: rows * side, : columns * side].reshape(rows, side, columns, side, -1)
        paper = ndimage.median_filter(np.percentile(blocks, 75, axis=(1, 3)), (3, 3, 1))
        spread = _image(paper.astype(np.uint8)).resize((width, height), Image.Resampling.BILINEAR)
        share = 1 - rgb / np.maximum(np.atleast_3d(np.asarray(spread, np.float32)), 30)
        return np.asarray(share, np.float32)

    @cached_property
    def dark(self) -> Layer:
        """Ink of any colour."""
        if self.bands.shape[2] == 1:
            return self.absorbed[..., 0]
        red, green, blue = np.moveaxis(self.absorbed, 2, 0)
        return np.asarray((red + green + blue) / 6 + np.maximum(np.maximum(red, green), blue) / 2)


def cut_sheet(rgb: NDArray[np.uint8], square: Floats, box: Box, scale: float) -> Sheet:
    """The `box` of the image as `square` maps it, enlarged `scale` times."""
    from PIL import Image

    left, top = np.floor(box.left * scale), np.floor(box.top * scale)
    matrix = np.array([[scale, 0, -left], [0, scale, -top], [0, 0, 1]]) @ square
    size = (max(int(box.right * scale - left), 8), max(int(box.bottom * scale - top), 8))
    back = np.linalg.inv(matrix).astype(float)
    whole = Box(0, 0, rgb.shape[1], rgb.shape[0])
    needed = Box.around(project(back, Box(0, 0, *size).corners)).grown(3).common(whole)
    x0, y0, x1, y1 = map(int, needed)
    part = _image(rgb[y0:y1, x0:x1])
    # Resizing filters as it should; the projective step after it keeps the size.
    resized = [max(1, round(side * scale)) for side in part.size]
    across, down = resized[0] / part.width, resized[1] / part.height
    back = np.array([[across, 0, -x0 * across], [0, down, -y0 * down], [0, 0, 1]]) @ back
    part = part.resize((resized[0], resized[1]), Image.Resampling.BICUBIC).transform(
        size,
        Image.Transform.PERSPECTIVE,
        (back / back[2, 2]).ravel()[:8].tolist(),
        Image.Resampling.BILINEAR,
        fillcolor=tuple(int(level) for level in np.median(rgb[::8, ::8], axis=(0, 1))),
    )
    return Sheet(np.atleast_3d(np.asarray(part)), matrix, scale)


def _image(bands: NDArray[np.uint8]) -> "Image.Image":
    from PIL import Image

    return Image.fromarray(bands[..., 0] if bands.shape[2] == 1 else bands)


def sample(layer: Layer, places: Floats) -> Layer:
    """The layer's value at each (x, y); zero off the sheet."""
    flat = places.reshape(-1, 2).T[::-1] - 0.5
    found = ndimage.map_coordinates(layer, flat, order=1, prefilter=False)
    return np.asarray(found).reshape(places.shape[:-1])


def upright(layer: Layer, axis: int) -> Layer:
    """A view in which the lines that mark places on `axis` run down the columns."""
    return layer.T if axis else layer


def ridges(layer: Layer, widest: int = 17) -> Layer:
    """What stands above its surroundings along each row: lines, not shades or edges."""
    floor = ndimage.minimum_filter1d(layer, widest, axis=-1)
    return np.asarray(layer - ndimage.maximum_filter1d(floor, widest, axis=-1))
