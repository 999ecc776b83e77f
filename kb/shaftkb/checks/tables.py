"""The tables that several kinds of case share."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from shaftkb.checks.fields import (
    AUTO,
    Density,
    Factor,
    Name,
    Quantity,
    Size,
    Strength,
    Table,
    Text,
    one_of,
    require,
)
from shaftkb.data.descriptor import Trust

Concentration = Annotated[float, Quantity("", least=1)]
Sensitivity = Annotated[float, Quantity("", least=0, most=1)]
_NOTCH_KEYS = {  # key: the types of notch that have it
    "depth": ("groove", "ring-groove", "keyway"),
    "width": ("ring-groove", "keyway"),
    "keys": ("keyway",),
    "hole_diameter": ("hole",),
    "profile": ("spline",),
    "fillet": ("shoulder",),
}
STEEL_GROUPS = (
    "structural",
    "quenched-tempered",
    "case-hardening",
    "case-hardening-crnimo",
    "nitriding",
)
HARD_LAYERS = ("nitrided", "case-hardened", "induction-hardened")
_NUMERALS = {"1": "I", "2": "II", "3": "III"}
LoadCase = Annotated[
    str, one_of(*_NUMERALS.values()), BeforeValidator(lambda case: _NUMERALS.get(str(case), case))
]
BoreRatio = Annotated[float, Quantity("", above=0, below=1)]


class Data(Table):
    """Which data answers."""

    sources: dict[str, Name] = Field(default_factory=dict)  # topic: source, or source@version
    versions: dict[str, Annotated[int, Field(strict=True, ge=1)]] = Field(default_factory=dict)
    least_trust: Annotated[str, one_of(*get_args(Trust))] | None = None
    extrapolate: bool = False


class Case(Table):
    """What every kind of case has."""

    format: Literal[1] = 1
    kind: str
    title: Text = ""
    data: Data = Field(default_factory=Data)

    def present(self, *names: str) -> list[str]:
        """Those of the named tables that the case has."""
        return [name for name in names if vars(self).get(name) is not None]


class Material(Table):
    name: Name | None = None
    blank_diameter: Size | None = None  # the size that a named steel's strength is taken at
    yield_strength: Strength | None = None
    tensile_strength: Strength | None = None
    shear_yield_strength: (
        Annotated[float | Literal["auto"], Quantity("MPa", above=0, words={AUTO: AUTO})] | None
    ) = None
    elastic_modulus: Strength | None = None
    shear_modulus: Strength | None = None
    poisson_ratio: Annotated[float, Quantity("", least=0, most=0.5)] | None = None
    density: Density | None = None
    fatigue_limit_bending: Strength | None = None  # of a small polished specimen, reversed
    fatigue_limit_torsion: Strength | None = None
    fatigue_limit_axial: Strength | None = None
    psi_bending: Sensitivity | None = None  # to mean stress; for axial load too
    psi_torsion: Sensitivity | None = None
    group: Annotated[str, one_of(*STEEL_GROUPS)] | None = None  # of DIN 743
    alloyed: bool | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in ("fatigue_limit_bending", "fatigue_limit_torsion", "fatigue_limit_axial"):
            if (limit := getattr(self, key)) and self.tensile_strength:
                require(limit < self.tensile_strength, key, "must be below the tensile strength")
        if self.yield_strength and self.tensile_strength:
            in_order = self.yield_strength <= self.tensile_strength
            require(in_order, "yield_strength", "exceeds the tensile strength")
        shear = self.shear_yield_strength
        if self.yield_strength and shear is not None and not isinstance(shear, str):
            in_order = shear <= self.yield_strength
            require(in_order, "shear_yield_strength", "exceeds the yield strength")
        both = self.shear_modulus is not None and self.poisson_ratio is not None
        require(not both, "poisson_ratio", "give it or shear_modulus, not both")
        return self


class Finish(Table):
    """The surface of a segment or section."""

    surface: Name | None = None  # a finish of the topic marin-surface
    rz: Size | None = None  # roughness, for the methods that use it
    hardening: Annotated[str, one_of(*HARD_LAYERS, "rolled", "shot-peened")] | None = None
    hardening_factor: Concentration | None = None  # in place of the looked-up one

    @model_validator(mode="after")
    def _factor_of_a_treatment(self) -> Self:
        named = self.hardening is not None or self.hardening_factor is None
        require(named, "hardening", "is missing; name the treatment that hardening_factor is for")
        return self


class Readings(Table):
    """What the user read off the lost figures of Kuldma's handbook, for the method serensen."""

    kf_bending: Concentration | None = None
    kf_torsion: Concentration | None = None
    strength_correction_bending: Factor | None = None
    strength_correction_torsion: Factor | None = None
    step_correction_bending: Factor | None = None
    step_correction_torsion: Factor | None = None
    size_bending: Factor | None = None
    size_torsion: Factor | None = None
    size_notched: Factor | None = None  # these three stand for size_bending in eq. 33
    size_notched_at_specimen: Factor | None = None
    size_plain_at_specimen: Factor | None = None
    surface_loss: Annotated[float, Quantity("", least=0, below=1)] | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        given = self.model_fields_set
        for key in sorted(key for key in given if "_correction_" in key):
            corrected = f"kf_{key.rpartition('_')[2]}"
            require(corrected in given, key, f"corrects the reading {corrected}, which is missing")
        scaled = {"size_notched", "size_notched_at_specimen", "size_plain_at_specimen"}
        if scaled & given:
            for key in sorted(scaled):
                require(key in given, key, "is missing; eq. 33 needs all three size factors")
            require("size_bending" not in given, "size_bending", "give it or eq. 33's three")
        return self


class NotchFactors(Table):
    """The factors that the user gives in place of looked-up ones."""

    kt_bending: Concentration | None = None
    kt_torsion: Concentration | None = None
    kt_axial: Concentration | None = None
    q_bending: Sensitivity | None = None  # for axial load too
    q_torsion: Sensitivity | None = None
    kf_bending: Concentration | None = None
    kf_torsion: Concentration | None = None
    kf_axial: Concentration | None = None
    readings: Readings | None = None

    def as_notch(self, **sizes: Any) -> "Notch":
        """These factors on a notch of those sizes, which are in working units."""
        factors = {name: getattr(self, name) for name in NotchFactors.model_fields}
        return Notch.model_construct(**factors, **sizes)


class Notch(NotchFactors):
    """A notch's sizes, and its factors."""

    type: (
        Annotated[
            str,
            one_of(
                "shoulder",
                "groove",
                "ring-groove",
                "keyway",
                "hole",
                "press-fit",
                "spline",
                "other",
            ),
        ]
        | None
    ) = None
    large_diameter: Size | None = None
    radius: Size | None = None
    depth: Size | None = None
    width: Size | None = None
    keys: Annotated[int, Field(strict=True, ge=1, le=2)] = 1
    hole_diameter: Size | None = None
    profile: Annotated[str, one_of("straight", "serrated", "involute")] | None = None
    fillet: Annotated[str, one_of("circular", "elliptical", "concentration-free")] = "circular"

    @model_validator(mode="after")
    def _keys_of_the_type(self) -> Self:
        for key, types in _NOTCH_KEYS.items():
            fits = key not in self.model_fields_set or self.type in types
            require(fits, key, f"counts only for a notch of type {' or '.join(types)}")
        circular = self.fillet == "circular" and self.type != "hole"
        require(circular or self.radius is None, "radius", "follows from the notch's other sizes")
        return self


class Static(Table):
    required: Factor | None = None
    allowable_stress: Strength | None = None
    criterion: Annotated[str, one_of("tresca", "von-mises")] = "tresca"

    @model_validator(mode="after")
    def _one_requirement(self) -> Self:
        both = self.required is not None and self.allowable_stress is not None
        require(not both, "allowable_stress", "give it or `required`, not both")
        return self


class Approximate(Table):
    material: Name | None = None  # of the topic allowable-stress-shaft
    bending_case: LoadCase = "III"
    torsion_case: LoadCase | None = None  # II, or III for a torque that changes its sign
    range_end: Annotated[str, one_of("min", "middle", "max")] = "min"
    allowable_stress: Strength | None = None
    alpha: Factor | None = None

    @model_validator(mode="after")
    def _table_or_own_values(self) -> Self:
        own = self.allowable_stress is not None
        require(own != bool(self.material), "material", "give either it or `allowable_stress`")
        for key in ("bending_case", "torsion_case", "range_end"):
            require(not own or key not in self.model_fields_set, key, "counts only with `material`")
        both = self.alpha is not None and self.torsion_case is not None
        require(not both, "alpha", "give it or `torsion_case`, not both")
        return self


class Sizing(Table):
    """How an "auto" size is chosen."""

    series: Name | None = None  # a source of the topic normal-diameter
    by: Annotated[list[Name], Field(min_length=1)] | None = None  # the checks that decide
