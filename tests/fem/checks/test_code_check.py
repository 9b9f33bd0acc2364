"""The checks of a whole model, against the codes' formulas on the forces of plain static analyses."""

from dataclasses import replace

import numpy as np
import pytest

from seaframe.codes import member_utilisations, shell_utilisations
from seaframe.common import InputError, SeaframeWarning
from seaframe.common.samples import take
from seaframe.elements import ApiClay, Material, Rectangle, Soil, Tube
from seaframe.fem import Model, buckling, code_check, code_combinations, find_joints, static, storm_loadings
from seaframe.loads import (
    Airy,
    Current,
    Gravity,
    ImposedDisplacement,
    LineLoad,
    NodalLoad,
    PowerWind,
    Sea,
    Stokes,
    Storm,
)

CODES = ["iso19902_2007", "iso19902_2020", "norsok_n004", "api_wsd"]
ULS = {"uls": {"default": 1.1, "extreme": 1.35}}
STEEL = Material(young=210e9, poisson=0.3, density=7850, yield_strength=355e6)
TUBE = Tube(diameter=0.6, thickness=0.015, material=STEEL)
FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")


@pytest.fixture(scope="module")
def stormy(splashed_jacket):
    """A jacket, and for each heading its static result at every degree with the forces along each member."""
    model = splashed_jacket(length_factor=0.9, moment_factor=0.8)
    waves, wind = [Stokes(height=h, period=10) for h in (12.5, 11)], PowerWind(speed=35, exponent=0.1, drag=0.7)
    model.add_storm("extreme", Storm(headings=[0, 130], wave=waves, current=Current(speed=1.2, heading=90), wind=wind))
    scans = []
    for loading in storm_loadings(model, ULS["uls"]):
        own = loading.model
        own.sea = replace(own.sea, wave=replace(own.sea.wave, phase=np.arange(-180.0, 180.0)))
        result = static(own, factors=loading.factors)
        scans.append((own.sea, {name: result.along(name) for name in model.members}))
    return model, scans


def by_hand(model, scans, name, check):
    worst = 0
    for sea, alongs in scans:
        along, k = alongs[name], sea.wave_number
        z, length = along.coordinates[..., 2].ravel(), along.distance[0, -1]
        head = sea.wave.height / 2 * np.cosh(k * (30 + np.minimum(z, 0))) / np.cosh(30 * k) - z
        pressure = 1.1 * 1025 * 9.80665 * np.maximum(head, 0) * (not model.members[name].flooded)
        found = check(model.members[name].section, along.forces.reshape(-1, 6).T, length, pressure)
        worst = max(worst, *map(np.max, found.values()))
    return worst


@pytest.mark.parametrize("code", CODES)
def test_every_member_is_within_half_a_percent_of_a_one_degree_scan(stormy, code):
    def formulas(tube, forces, length, pressure):
        lengths = {"buckling_length": 0.9 * length, "ring_spacing": length}
        return member_utilisations(code, tube, forces, moment_factor=0.8, pressure=pressure, storm=True, **lengths)

    check = code_check(stormy[0], code, combinations=ULS)
    table = check.members()
    expected = [by_hand(*stormy, name, formulas) for name in table["member"]]
    assert table["utilisation"] == pytest.approx(expected, rel=0.005) and len(expected) == 36
    assert table["utilisation"] == sorted(table["utilisation"], reverse=True)
    assert check.member().value == pytest.approx(table["utilisation"][0], rel=1e-9)
    assert check.member("level a3").value == pytest.approx(expected[table["member"].index("level a3")], rel=0.005)


@pytest.mark.filterwarnings("ignore:Outside the range")
@pytest.mark.parametrize("shells", ["dnv_rp_c202", "en1993_1_6"])
def test_shells_likewise(stormy, shells):
    def formulas(tube, forces, length, pressure):
        return shell_utilisations(shells, tube, forces, length=length, pressure=pressure)

    table = code_check(stormy[0], "iso19902_2020", combinations=ULS, shells=shells).shells()
    assert table["utilisation"] == pytest.approx([by_hand(*stormy, n, formulas) for n in table["member"]], rel=0.005)


@pytest.mark.filterwarnings("ignore:Outside the range")
@pytest.mark.parametrize("code", CODES)
def test_every_joint_likewise(stormy, code):
    model, scans = stormy

    def at_end(member, node):
        """The axial force, the moment in global axes, and the member's axis."""
        forces = np.concatenate([a[member].forces[:, -model.members[member].nodes.index(node)] for _, a in scans])
        return forces[:, 0], forces[:, 3:] @ model.axes(member), model.axes(member)[0]

    expected, chords = {}, {}
    for joint in find_joints(model).values():
        ends, sides = [at_end(brace.member, brace.node) for brace in joint.braces], [at_end(*c) for c in joint.chords]
        shares = joint.shares([axial for axial, _, _ in ends])
        for index, (brace, (axial, moment, axis)) in enumerate(zip(joint.braces, ends, strict=True)):
            on_chord = [(n, m @ np.cross(x, brace.radial), m @ brace.radial * (x @ joint.axis)) for n, m, x in sides]
            forces = axial, moment @ brace.normal, moment @ np.cross(axis, brace.normal)
            loads = joint.load_path(index, shares) | {"chord_forces": np.mean(on_chord, axis=0)}
            expected[brace.member, brace.node] = brace.strength(code).utilisation(forces, storm=True, **loads).max()
            chords[brace.member, brace.node] = loads["chord_forces"]
    table = code_check(model, code, combinations=ULS).joints()
    for row, key in enumerate(zip(table["member"], table["node"], strict=True)):
        state = 360 * (table["heading"][row] > 0) + round(table["phase"][row] + 180) % 360
        listed = [table[f"chord_{name}"][row] for name in ("axial_force", "in_plane_moment", "out_of_plane_moment")]
        assert np.abs(listed) == pytest.approx(np.abs(chords[key][:, state]), rel=0.005, abs=100)
        assert listed[:2] == pytest.approx(chords[key][:2, state], rel=0.005, abs=100)
    found = dict(zip(zip(table["member"], table["node"], strict=True), table["utilisation"], strict=True))
    assert found == pytest.approx(expected, rel=0.005) and len(found) == 48


@pytest.mark.filterwarnings("ignore:Outside the range")
@pytest.mark.parametrize("varied", [("strength", "height"), ("wall", "top")])
def test_a_sample_has_the_utilisation_that_it_has_alone(splashed_jacket, varied):
    ranges = {"strength": (3e8, 4e8), "height": (9, 13), "wall": (0.01, 0.02), "top": (4, 6)}
    values = {name: np.linspace(*ranges[name], 19) for name in varied}
    height = values.pop("height", 12.0)
    model = splashed_jacket(**values)
    model.add_corrosion(bottom=-3, top=4, loss=0.002)
    model.add_storm("extreme", Storm(headings=[0, 130], wave=Airy(height=height, period=10)))
    many = code_check(model, "norsok_n004", combinations=ULS)
    for ask in (lambda check: check.member(), lambda check: check.joint()):
        peaks = ask(many)
        for index in (3, 18):
            peak = ask(code_check(model.sample(index), "norsok_n004", combinations=ULS))
            assert peaks.value[index] == pytest.approx(peak.value, rel=1e-9)
            assert (peaks.member[index], peaks.phase[index]) == (peak.member, peak.phase)


def column(heights, sections=(TUBE,), top="pinned", push=1e6, flipped=(), **keys):
    model = Model()
    for index, z in enumerate(heights):
        model.add_node(f"n{index}", (0, 0, z))
    for index in range(len(heights) - 1):
        ends = [f"n{index}", f"n{index + 1}"][:: -1 if index in flipped else 1]
        model.add_member(f"m{index}", *ends, sections[index % len(sections)], **keys)
    last = f"n{len(heights) - 1}"
    model.fix("n0", "fixed" if top == "free" else ["x", "y", "z", "rz"])
    model.fix(last, [] if top == "free" else ["x", "y"])
    model.add_load(NodalLoad(last, force=(0, 0, -push)))
    return model


def test_cutting_a_member_up_changes_nothing():
    found = []
    for model in (column([0, 20]), column([0, 3, 11, 20], flipped=[1])):
        for name in list(model.members):
            model.add_load(LineLoad(name, force=(2e3, 0, 0)))
        found.append(code_check(model, "iso19902_2007").member())
    euler = np.pi**2 * 210e9 * TUBE.inertia_y / 400
    forces, factor = (-1e6, 0, 0, 0, 2e3 * 400 / 8, 0), min(0.85, 1 - 0.4e6 / euler)
    expected = member_utilisations("iso19902_2007", TUBE, forces, buckling_length=20, moment_factor=factor)
    assert [peak.value for peak in found] == pytest.approx([expected["column buckling"]] * 2, rel=1e-6)


@pytest.mark.parametrize("flipped", [(), (0, 1)])
def test_a_stepped_cantilever_buckles_as_a_whole(flipped):
    stout = Tube(diameter=0.8, thickness=0.02, material=STEEL)
    model = column([0, 20, 40], (stout, TUBE), "free", push=1e5, flipped=flipped, divisions=4, theory="euler")
    # So slender a column has fc = 0.9 fe. Timoshenko's quotient is within 5 % of the eigenvalue.
    expected = 1.18 / (0.9 * buckling(model, 1).factor(1))
    assert code_check(model, "iso19902_2007").member().value == pytest.approx(expected, rel=0.05)


def test_a_bow_and_a_dent_raise_the_column_check():
    model = column([0, 20])
    model.add_damage("m0", bow=0.05)
    euler, bending = np.pi**2 * 210e9 * TUBE.inertia_y / 400, (0, 0, 0, 0, 1, 0)
    straight = code_check(column([0, 20]), "iso19902_2007").member().value
    per_moment = max(member_utilisations("iso19902_2007", TUBE, bending, buckling_length=20).values())
    expected = straight + per_moment * 1e6 * 0.05 / (1 - 1e6 / euler)
    assert code_check(model, "iso19902_2007").member().value == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("heights", [[0, 20], [0, 9, 20], [0, 2, 5, 10, 14, 20]])
def test_a_dented_or_corroded_column_has_one_unity_check_however_it_is_cut(heights):
    def of(tube, length):
        forces = (-1e6, 0, 0, 0, 0, 0)
        return max(member_utilisations("iso19902_2007", tube, forces, buckling_length=length).values())

    model, piece = column(heights), np.searchsorted(heights, 7.3) - 1
    model.add_damage(f"m{piece}", dent=0.06, distance=7.3 - heights[piece])
    expected = of(model.members[f"m{piece}"].weakest_section(), 20)
    assert code_check(model, "iso19902_2007").member().value == pytest.approx(expected, rel=1e-6)

    model, losses = column(heights), np.array([0.002, 0.004])
    model.add_corrosion(bottom=7, top=12, loss=losses)
    thin = Tube(diameter=0.6 - 2 * losses, thickness=0.015 - losses, material=STEEL)
    share = 5 / 20 - (np.sin(2 * np.pi * 12 / 20) - np.sin(2 * np.pi * 7 / 20)) / (
        2 * np.pi
    )  # Of the integral of sin².
    lengths = 20 * np.sqrt(share + (1 - share) * thin.inertia_y / TUBE.inertia_y)
    expected = [of(take(thin, n), lengths[n]) for n in (0, 1)]
    assert code_check(model, "iso19902_2007").member().value == pytest.approx(np.ravel(expected), rel=1e-6)


def test_a_brace_in_reverse_curvature_takes_the_codes_k_and_cm():
    leg, model = Tube(diameter=1.2, thickness=0.04, material=STEEL), Model()
    nodes = {"a": (0, 0, 0), "b": (0, 0, 4), "c": (9, 0, 4), "d": (24, 0, 4), "e": (24, 0, 0)}
    for name, place in nodes.items():
        model.add_node(name, place)
    for name, section, up in (("ab", leg, None), ("ed", leg, None), ("bc", TUBE, None), ("dc", TUBE, (0, 1, 0))):
        model.add_member(name, *name, section, up=up)
    model.fix("a")
    model.fix("e")
    model.add_load(ImposedDisplacement("e", x=-0.02, z=0.05))
    result, table = static(model), code_check(model, "iso19902_2007").members()
    near, cut = (result.member_force("bc", node, "My") for node in "bc")
    smaller, larger = sorted([near, near + (cut - near) * 24 / 9], key=abs)
    row = {key: column[table["member"].index("bc")] for key, column in table.items()}
    assert (row["kind"], row["length_factor"], row["unbraced_length"]) == ("brace", 0.7, 24)
    assert smaller / larger < -0.1 and row["moment_factor"] == pytest.approx(0.6 + 0.4 * smaller / larger)


def test_what_is_outside_a_code_or_not_covered_is_named():
    model = column(
        [0, 5, 10], (Tube(diameter=3, thickness=0.02, material=STEEL), Rectangle(width=1, height=1, material=STEEL))
    )
    check = code_check(model, "iso19902_2007")
    with pytest.warns(SeaframeWarning) as caught:
        table = check.members()
    assert [str(w.message)[:60] for w in caught] == [
        "No check covers the members 'm1': for each, it is not a tube",
        "Outside the range of ISO 19902:2007: D/t is above 120 in mem",
    ]
    assert table["notes"] == ["D/t is above 120", "not checked: it is not a tube"] and table["utilisation"][1] is None
    with pytest.raises(InputError, match="no check covers the member 'm1'"):
        check.member("m1")
    with pytest.raises(InputError, match="no yield_strength"):
        code_check(column([0, 5], (replace(TUBE, material=replace(STEEL, yield_strength=None)),)), "api_wsd").member()


def test_a_pile_against_its_friction_and_bearing():
    """su/σ′ is 0.25 all the way down, so α is 1 and the friction is su = 2 kPa/m × depth."""
    strength = {"undrained_strength": 0, "strength_gradient": 2e3}
    clay = ApiClay(top=0, bottom=40, unit_weight=8e3, strain50=0.01, axial=True, **strength)
    for push, area in ((3e5, 9 * 4e4 * np.pi * 0.09), (-2e5, 0)):
        model = column([-20, 1], top="free", push=push, divisions=40)
        model.supports, model.soil = {"n0": ("rz",)}, Soil(surface=0, layers=[clay])
        table = code_check(model, "api_wsd").piles()
        assert table["utilisation"] == pytest.approx([2 * abs(push) / (2e4 * np.pi * 0.6 * 20 + area)], rel=0.01)


def test_the_codes_combinations_by_name():
    model = column([-9, 9])
    model.sea = Sea(depth=9, drag=1, inertia=2)
    model.add_load(Gravity(case="stores"))
    for name in ("operating", "hundred_year"):
        model.add_storm(name, Storm(current=Current(speed=1)))
    assert code_combinations(model, "iso19902_2020", variable=["stores"]) == {
        "gravity": {"default": 1.3, "stores": 1.5},
        "operating": {"default": 1.3, "stores": 1.5, "operating": 0.9 * 1.35},
        "extreme": {"default": 1.1, "stores": 1.1, "hundred_year": 1.35},
        "extreme_opposing": {"default": 0.9, "stores": 0.8, "hundred_year": 1.35},
    }
    norsok = code_combinations(model, "norsok_n004")["uls_a"]
    assert norsok == {"default": 1.3, "stores": 1.3, "operating": 0.7, "hundred_year": 0.7}
