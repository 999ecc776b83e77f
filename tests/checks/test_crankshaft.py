import math
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shaftkb
from shaftkb.checks.run import template
from shaftkb.rules import cranks

KGF = 9.80665
FORCES = st.floats(-1e5, 1e5).map(lambda force: round(force, 3))
FATIGUE = {"fatigue_limit_bending": "300 MPa", "fatigue_limit_torsion": "170 MPa"}
FATIGUE |= {"psi_bending": 0.2, "psi_torsion": 0.1, "turns": 1}
FACTORS = {"part_factor_bending": 3, "part_factor_torsion": 2}


def modulus(diameter):
    return math.pi * diameter**3 / 32


def position(angle, radial, tangential, **more):
    forces = {"radial_force": f"{radial} N", "tangential_force": f"{tangential} N"}
    return {"angle": f"{angle} deg", **forces, **more}


def centre(*positions, **tables):
    return shaftkb.check(
        tomllib.loads(template("crankshaft")) | {"position": list(positions)} | tables
    )


def test_steam_engine(example):
    result = shaftkb.check(example("handbook-steam-engine"))
    forces = {"I.C.reaction_y": 7130, "I.B.reaction_y": 10370, "I.C.reaction_z": -34467}
    assert {name: result[name] / KGF for name in forces} == pytest.approx(forces, rel=1e-4)
    printed = {"C": 1692000, "D": 1530000, "H": 1335000, "L": 448500}
    moments = {name: result[f"I.{name}.bending_moment"] * 100 / KGF for name in printed}
    assert moments == pytest.approx(printed, rel=0.004)
    stresses = [result[f"{name}.journal_stress"] * 100 / KGF for name in ("I", "II")]
    assert stresses == pytest.approx([568.0 * 3.2 / math.pi, 732.3], rel=1e-3)
    assert result.passed
    assert result.checks[0]["place"] == "II, C"


def test_steam_engine_with_the_handbooks_rod_force(example):
    case = example("handbook-steam-engine")
    case["position"][1] = position(90, -5640 * KGF, 28200 * KGF, name="II")
    result = shaftkb.check(case)
    assert result["II.C.reaction_y"] / KGF == pytest.approx((17500 * 110 - 5640 * 330) / 270)
    assert result["II.journal_stress"] * 100 / KGF == pytest.approx(732.3, abs=0.05)
    del case["strength"]["range_end"]
    assert not shaftkb.check(case).passed


@given(st.floats(-7, 7), st.floats(0.05, 0.6))
def test_crank_forces_do_the_pistons_work(angle, ratio):
    def piston(at):
        return math.cos(at) + math.sqrt(1 / ratio**2 - math.sin(at) ** 2)

    lean = cranks.connecting_rod_angle(angle, 1.0, 1 / ratio)
    radial = cranks.crank_radial_force(1.0, angle, lean)
    tangential = cranks.crank_tangential_force(1.0, angle, lean)
    assert tangential == pytest.approx(
        (piston(angle - 1e-5) - piston(angle + 1e-5)) / 2e-5, abs=1e-7
    )
    assert radial * math.cos(angle) + tangential * math.sin(angle) == pytest.approx(1)


def test_the_handbooks_formulas_at_dead_centre():
    result = centre(position(0, 70000, 0, name="P", total_torque="600 N*m"))
    force, torque, arm = 70000, 6e5, (50 + 35) / 2
    journal = math.hypot(force * 50 / 4, torque) / modulus(90)
    pin = math.hypot(force * 180 / 4, torque) / modulus(80)
    web = 3 * force * arm / (130 * 35**2) + force / (2 * 130 * 35) + 6 * torque / (130**2 * 35)
    found = [result[f"P.{part}_stress"] for part in ("journal", "pin", "web")]
    assert found == pytest.approx([journal, pin, web])


@given(FORCES, FORCES, FORCES)
def test_a_centre_crank_agrees_with_statics_in_space(radial, tangential, incoming):
    """x along the shaft from the first bearing, y along the crank, z along the rotation."""
    force, torque = np.array([0, -radial, tangential]), incoming * 75

    def moment(x, y):
        loads = [((0, 0, 0), -force / 2)] + [((90, 75, 0), force)] * (x > 90)
        return sum(np.cross(np.subtract(at, (x, y, 0)), f) for at, f in loads) + np.array(
            [torque, 0, 0]
        )

    def web(x):
        about_x, twist, about_z = np.abs(moment(x, 45))
        wide, narrow = 6 * about_z / (130 * 35**2), 6 * about_x / (35 * 130**2)
        direct, shear = abs(radial) / (2 * 130 * 35), 4.5 * twist / (130 * 35)
        sides = (
            math.hypot(wide + direct, 2 * shear / 35),
            math.hypot(narrow + direct, 2 * shear / 130),
        )
        return max(wide + narrow + direct, *sides)

    total = f"{(incoming + tangential) * 75} N*mm"
    result = centre(position(0, radial, tangential, name="P", total_torque=total))
    journal = max(np.linalg.norm(moment(x, 0)) for x in (25, 155)) / modulus(90)
    expected = [journal, np.linalg.norm(moment(90, 75)) / modulus(80), max(web(42.5), web(137.5))]
    found = [result[f"P.{part}_stress"] for part in ("journal", "pin", "web")]
    assert found == pytest.approx(expected, abs=1e-9)


def test_rotating_masses_pull_outwards(example):
    result = shaftkb.check(example("engine-crank"))
    centrifugal = 3 * (40 * math.pi) ** 2 * 0.075
    assert result["position_1.radial_force"] == pytest.approx(70000 - centrifugal)
    assert result.passed
    assert [notice["code"] for notice in result.notices] == ["coarse-cycle"]
    idle = centre(position(0, 1, 0), operation={"speed": "1200 rpm"})
    assert [notice["code"] for notice in idle.notices] == ["speed-unused"]


def eq_39(normal, shear):
    def share(stresses, factor, psi, limit):
        amplitude, mean = np.ptp(stresses) / 2, abs(max(stresses) + min(stresses)) / 2
        return (factor * amplitude + psi * mean) / limit

    return math.hypot(share(normal, 3, 0.2, 300), share(shear, 2, 0.1, 170))


@given(st.lists(st.tuples(FORCES, FORCES), min_size=3, max_size=3), st.booleans())
def test_no_point_of_the_pin_is_less_safe_than_reported(forces, in_one_plane):
    forces = [(radial, radial / 2 if in_one_plane else tangential) for radial, tangential in forces]
    positions = [position(120 * n, *each) for n, each in enumerate(forces)]
    used = 1 / centre(*positions, fatigue=FATIGUE | {"pin": FACTORS})["fatigue.safety"]
    radial, tangential = np.array(forces).T
    shear = tangential * 75 / 2 / (2 * modulus(80))
    worst = max(
        eq_39((radial * math.cos(a) + tangential * math.sin(a)) * 45 / modulus(80), shear)
        for a in np.linspace(0, math.pi, 91) + math.atan(0.5)
    )
    assert worst <= used * (1 + 1e-9)
    assert not in_one_plane or used == pytest.approx(worst)


def test_fatigue_of_a_web_and_the_default_requirement():
    result = centre(position(0, 6e4, 0), position(180, -2e4, 0), fatigue=FATIGUE | {"web": FACTORS})
    per_force = 3 * 42.5 / (130 * 35**2) + 1 / (2 * 130 * 35)
    assert result["fatigue.safety"] == pytest.approx(300 / (per_force * (3 * 4e4 + 0.2 * 2e4)))
    assert result.checks[-1]["limit"] == 3
    assert "fatigue-unchecked" in [notice["code"] for notice in result.notices]


def test_a_four_stroke_engine_needs_both_its_turns(example):
    case = example("engine-crank")
    case["position"] = case["position"][:6]  # 0 to 360 deg
    with pytest.raises(shaftkb.InputError, match=r"gap of 360 deg.* cycle of 720 deg"):
        shaftkb.check(case)
    del case["fatigue"]["turns"]
    with pytest.raises(shaftkb.InputError, match=r"fatigue\.turns: is missing"):
        shaftkb.check(case)


def test_a_total_torque_at_only_some_positions_is_told():
    positions = position(0, 6e4, 0, total_torque="1 kN*m"), position(180, -2e4, 0)
    result = centre(*positions, fatigue=FATIGUE | {"pin": FACTORS})
    assert "torque-missing" in [notice["code"] for notice in result.notices]


def test_an_overhung_cranks_weight_reverses_and_its_centrifugal_force_does_not(example):
    case = example("handbook-steam-engine")
    case["position"] = [position(angle, -1e5, 0) for angle in (0, 90, 180, 270)]
    case["fatigue"] = FATIGUE | {"journal": FACTORS | {"at": "100 cm"}}
    result = shaftkb.check(case)
    weight = 17500 * KGF * 1000 * 1100 / 2700
    assert result["fatigue.journal.nominal_amplitude_bending"] == pytest.approx(
        weight / modulus(310)
    )
    assert result["fatigue.journal.nominal_mean_bending"] == pytest.approx(
        1e5 * 600 * 17 / 27 / modulus(310)
    )


@settings(max_examples=15)
@given(st.floats(0, 360), st.floats(0, 360), st.sampled_from(["positive", "negative"]))
def test_the_bearings_of_an_overhung_crank_take_the_rods_force(example, angle, cylinder, sense):
    case = example("handbook-steam-engine") | {"force": [], "operation": {"sense": sense}}
    angle, cylinder = round(angle, 3), round(cylinder, 3)
    case["crank"]["cylinder"] = f"{cylinder} deg"
    case["position"] = [{"name": "P", "angle": f"{angle} deg", "piston_force": "1 kN"}]
    result, axis = shaftkb.check(case), np.exp(1j * math.radians(cylinder))
    pin = 450 * axis * np.exp(1j * math.radians(angle if sense == "positive" else -angle))
    across = (pin / axis).imag
    rod = 1000 * axis * (-1 + 1j * across / math.sqrt(2250**2 - across**2))
    near, far = (
        result[f"P.{name}.reaction_y"] + 1j * result[f"P.{name}.reaction_z"] for name in "CB"
    )
    assert [near, far] == pytest.approx([-rod * 330 / 270, rod * 60 / 270])


def test_the_pin_and_web_of_an_overhung_crank(example):
    case = example("handbook-steam-engine") | {"position": [position(0, 2e5, 0, name="P")]}
    case["crank"] |= {"pin_diameter": "200 mm", "pin_length": "240 mm"}
    case["crank"] |= {"web_width": "450 mm", "web_thickness": "160 mm"}
    result = shaftkb.check(case)
    assert result["P.pin_stress"] == pytest.approx(2e5 * 120 / modulus(200))
    assert result["P.web_stress"] == pytest.approx(2e5 * (6 * 200 / 160 + 1) / (450 * 160))


STEAM, ENGINE = "handbook-steam-engine", "engine-crank"


@pytest.mark.parametrize(
    ("name", "table", "change", "message"),
    [
        (STEAM, "crank", {"span": "1 m"}, "crank.span: counts only with"),
        (STEAM, "crank", {"rod_length": "40 cm"}, "crank.rod_length: must exceed"),
        (STEAM, "crank", {"output_at": "3 m"}, "crank.output_at"),
        (STEAM, "crank", {"web_width": "9 mm"}, "crank.web_thickness: is missing"),
        (STEAM, "crank", {"rotating_mass": "9 kg"}, "operation.speed: is missing"),
        (STEAM, "fatigue", FATIGUE | {"journal": FACTORS}, "fatigue.journal.at: is missing"),
        (STEAM, "fatigue", FATIGUE | {"journal": FACTORS | {"at": "0 m"}}, "gap of 270 deg"),
        (STEAM, "fatigue", FATIGUE, "Figure 39 is lost"),
        (STEAM, "position", [{"angle": "0 deg"}], "position.1.piston_force: is missing"),
        (STEAM, "position", [position(0, 1, 1, name="a")] * 2, "position.2.name"),
        (ENGINE, "strength", None, "strength: is missing"),
        (ENGINE, "crank", {"span": "100 mm"}, "no room for the pin"),
        (ENGINE, "crank", {"pin_bore": "80 mm"}, "crank.pin_bore: must be smaller"),
        (ENGINE, "support", [{"at": "0 m"}], "support: counts only with"),
    ],
)
def test_bad_input(example, name, table, change, message):
    bad = example(name)
    bad[table] = bad.get(table, {}) | change if isinstance(change, dict) else change
    with pytest.raises(shaftkb.InputError, match=message):
        shaftkb.check(bad)


def test_the_shaft_of_an_overhung_crank_has_a_limit(example):
    case = example("handbook-steam-engine")
    case["force"] = [{"at": "1 mm", "y": "1 N"}] * 101
    with pytest.raises(shaftkb.InputError, match=r"^force: .*limit of 100 "):
        shaftkb.check(case)
