"""The tables that name standard parts on a shaft: keys, retaining rings and ball bearings."""

import re
from typing import Annotated, Self

from pydantic import Field, model_validator

from shaftkb.checks import tables
from shaftkb.checks.fields import (
    Factor,
    Name,
    Quantity,
    Size,
    SizeOrAuto,
    Speed,
    Strength,
    Table,
    one_of,
    require,
)
from shaftkb.checks.member import tables as member
from shaftkb.checks.member.loading import ROUNDED_INPUTS

NO_BEARING = "none"
FOR_DESIGN = "only `shaftkb design` chooses that, and writes a case that can be checked"
Rating = Annotated[float, Quantity("N", above=0)]
Count = Annotated[int, Field(strict=True, ge=1, le=2)]
_ENDS = {end: end for end in ("min", "middle", "max")}


class Key(member.Placed, tables.NotchFactors):
    """A parallel key, with its middle at `at`. Its sizes are DIN 6885's unless they are given."""

    length: SizeOrAuto
    form: Annotated[str, one_of("A", "B")] = "A"  # round ends, or square ones
    count: Count = 1
    width: Size | None = None
    height: Size | None = None
    depth: Size | None = None  # of the keyway in the shaft
    radius: Size | None = None  # of the keyway's corners
    torque: Annotated[float, Quantity("N*m", above=0)] | None = None
    hub_yield_strength: Strength | None = None

    @model_validator(mode="after")
    def _all_sizes_or_none(self) -> Self:
        if self.width or self.height or self.depth:
            for key in ("width", "height", "depth"):
                cause = "is missing; a key of your own needs its width, height and depth"
                require(getattr(self, key) is not None, key, cause)
            require((self.depth or 0) < (self.height or 0), "depth", "must be below the height")
        return self


class Keys(Table):
    """The check of every key against shear and crushing."""

    required: Factor | None = None
    material: Name | None = None
    yield_strength: Strength | None = None
    shear_yield_strength: Strength | None = None

    @model_validator(mode="after")
    def _one_steel(self) -> Self:
        one = (self.material is None) != (self.yield_strength is None)
        require(one, "material", "give either it or `yield_strength`, for the keys' steel")
        return self


class Ring(member.Placed, tables.NotchFactors):
    """A retaining ring to DIN 471, with the middle of its groove at `at`."""

    radius: Size | None = None  # of the groove's corners


class Support(member.Support):
    bearing: Name | None = None  # a designation of the topic ball-bearing
    dynamic_rating: Rating | None = None  # in place of the table's
    static_rating: Rating | None = None

    @property
    def designation(self) -> str | None:
        return None if (self.bearing or NO_BEARING).casefold() == NO_BEARING else self.bearing

    @property
    def series(self) -> str | None:
        """How a designation must begin, if the bearing is left to be chosen: "auto" or "60xx"."""
        found = re.fullmatch(r"auto|(.+)xx", self.bearing or "", re.I)
        return (found[1] or "") if found else None

    @model_validator(mode="after")
    def _describes_a_ball_bearing(self) -> Self:
        for key in ("dynamic_rating", "static_rating"):
            named = self.designation is not None and self.series is None
            require(named or not getattr(self, key), key, "counts only with a named `bearing`")
        fits = "tilt" not in self.holds and {"y", "z"} <= set(self.holds)
        require(
            fits or not self.designation, "holds", 'a ball bearing holds "y" and "z", no "tilt"'
        )
        return self


class Duty(Table):
    """Part of the running time."""

    share: Annotated[float, Quantity("%", above=0, most=1)]
    factor: Annotated[float, Quantity("", least=0)] = 1.0  # on the case's loads
    speed: Speed | None = None  # that of [operation] by default


class Bearings(Table):
    """What is asked of every named bearing."""

    life: Annotated[float, Quantity("h", above=0)] | None = None
    application_factor: Annotated[float, Quantity("", least=1)] = 1.0
    duty: Annotated[list[Duty], Field(min_length=1, max_length=100)] | None = None
    static_safety: Factor | None = None  # 1 by default
    slope: Annotated[float | str, Quantity("rad", above=0, words=_ENDS)] | None = None

    @model_validator(mode="after")
    def _shares_add_up(self) -> Self:
        total = sum(part.share for part in self.duty) if self.duty else 1.0
        cause = f"the shares add up to {100 * total:.4g} %, not 100 %"
        require(abs(total - 1) <= ROUNDED_INPUTS * (1 + 1e-9), "duty", cause)
        return self
