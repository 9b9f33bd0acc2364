"""Small decks of our own, written from SI values in each of SACS's systems of units."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from seaframe.common.errors import InputError, collect_warnings
from seaframe.elements import Box, ISection, Material, Tube
from seaframe.fem import Model, code_combinations, mass, pushover, resultant, static, storm_loadings
from seaframe.loads import (
    Buoyancy,
    Current,
    Gravity,
    ImposedDisplacement,
    LineLoad,
    MarineGrowth,
    NodalLoad,
    PointLoad,
    Sea,
    Stokes,
)
from seaframe.meshes import read_mesh
from seaframe.studies import convert, load_study

# Length, size, force, moment, stress, density, spring, turning spring and speed.
UNITS = {
    "MN": (1, 0.01, 1e3, 1e3, 1e7, 1e3, 1e3, 1e3, 1),
    "ME": (1, 0.01, 9.80665, 0.0980665, 98066.5, 1e3, 980.665, 0.0980665, 1),
    "EN": (0.3048, 0.0254, 4448.222, 112.9848, 6894757, 16.01846, 175.1268, 0.1129848, 0.514444),
}
STEEL = Material(young=208e9, poisson=0.3, density=7850, yield_strength=345e6)


def card(name, *fields):
    """Each field is its first column and a text, or its first and last columns and a number."""
    line = name.ljust(80)
    for first, *rest in fields:
        text = rest[-1]
        if len(rest) == 2:
            width = rest[0] - first + 1
            spellings = [f"{text:.{n}f}".replace("0.", ".", int(abs(text) < 1)) for n in range(8, -1, -1)]
            spellings += [f"{text:.{n}e}".replace("e+0", "+").replace("e", "") for n in range(4, -1, -1)]
            text = next(word for word in spellings if len(word) <= width).rjust(width)
        line = line[: first - 1] + text + line[first - 1 + len(text) :]
    return line.rstrip()


def row(first, width, values, unit):
    return [(first + width * k, first + width * (k + 1) - 1, value / unit) for k, value in enumerate(values) if value]


def portal(system):
    """A segmented leg on springs, a tapered one, a girder with offsets, a rolled box, and a hinged brace."""
    length, size, force, moment, stress, density, spring, turning, speed = UNITS[system]
    steel = [*row(31, 5, (208e6, 80e6, 345e6), stress), (71, 76, 7850 / density)]

    def joint(name, point, fixity=""):
        whole = np.trunc(np.divide(point, length)) * length
        return card(
            "JOINT", (7, name.rjust(4)), *row(12, 7, whole, length), *row(33, 7, point - whole, size), (55, fixity)
        )

    def sect(name, kind, *sizes):
        columns = zip(((50, 55), (56, 60), (61, 66), (67, 71)), sizes, strict=False)
        return card("SECT", (6, name), (16, kind), *((*at, value / size) for at, value in columns))

    def pipe(name, diameter, wall, *more):
        return card("GRUP", (6, name), *row(18, 6, (diameter, wall), size), *steel, *more)

    def on(ends, axis, kind, *fields):
        return card("LOAD", (6, axis), (8, ends), (61, kind), *fields)

    line = force / length
    return "\n".join([
        card("LDOPT", (13, "NF+Z"), (17, 24, 1025 / density), *row(33, 8, (-20, 21), length), (49, "GLOB" + system)),
        "JOINT VENTURE'S PLATFORM, CÔTE NORD",
        card("OPTIONS", (14, system), (23, "SD")),
        "SECT",
        sect("GIRDER", "WF", 0.4, 0.03, 0.9, 0.016),
        sect("HOLLOW", "BOX", 0.5, 0.012, 0.3, 0.02),
        sect("CONE", "CON", 1.0, 0.03, 1.4),
        "GRUP",
        pipe("LEG", 1.4, 0.04, (70, "F"), (77, 80, 3.05 / length)),
        card("GRUP", (6, "LEG"), (10, "CONE"), *steel, (70, "F"), (77, 80, 6.1 / length)),
        pipe("LEG", 1.0, 0.03, (70, "F")),
        pipe("TAPB", 1.5, 0.04),
        pipe("TAPE", 0.9, 0.025),
        pipe("BR", 0.6, 0.016, (52, "0.800.70")),
        card("GRUP", (6, "GIR"), (10, "GIRDER"), *steel),
        card("GRUP", (6, "BOX"), (10, "HOLLOW"), steel[-1]),
        "MEMBER",
        "MEMBER   A1  A2 LEG",
        "MEMBER   B1  B2 TAP",
        "MEMBER1  A2  B2 GIR",
        card("MEMBER OFFSETS", *row(36, 6, (0.5, 0, -0.45, -0.45, 0, -0.45), size)),
        card("MEMBER2  B2  C2 BOX", (36, 41, 30)),
        card("MEMBER OFFSETS", *row(36, 6, (0.4,), size)),
        card("MEMBER   A1  B2 BR    000011000111", (46, "F"), (65, 70, 9000 / density)),
        "* A comment",
        "JOINT",
        joint("A1", (0, 0, -20), "111111"),
        card("JOINT   A1", *row(12, 7, (2e8, 3e8, 0), spring), *row(33, 7, (4e9, 5e9), turning), (55, "ELASTI")),
        joint("B1", (12.5, 0, -20), "PILEHD"),
        card("JOINT   B1", (26, 32, -0.02 / size), (55, "PERSET"), (69, "SETL")),
        joint("A2", (0, 0, 10.25), "222000"),
        joint("B2", (12.5, 0, 10.25)),
        joint("C2", (12.5, 4, 10.25)),
        "CDM",
        card("CDM", (7, 12, 0.1 / size), (13, "  0.65"), (25, "  1.60"), (37, "  1.05"), (49, "  1.20")),
        "MGROV",
        card("MGROV", *row(9, 8, (5, 21), length), (25, 32, 0.05 / size), (49, 56, 1400 / density)),
        "LOAD",
        "LOADCNLIVE",
        card("LOAD     C2", *row(17, 7, (1e4, 2e4, -3e4), force), *row(38, 7, (4e4,), moment),
             *row(46, 7, (5e4, 6e4), moment), (61, "GLOB JOIN")),
        on("  A2  B2", "Z", "GLOB UNIF", (24, 30, -2e4 / line), (38, 44, -2e4 / line)),
        on("  B2  A2", "Y", "GLOB UNIF", (17, 23, 1 / length), (24, 30, 1e3 / line),
           (31, 37, 4 / length), (38, 44, 3e3 / line)),
        on("  A1  A2", "Z", "MEMB UNIF", (24, 30, 2e3 / line), (38, 44, 2e3 / line)),
        on("  B2  C2", "Z", "MEMB CONC", (17, 23, 2 / length), (24, 30, 5e4 / force)),
        on("  A1  A2", "Z", "GLOB MOMT", (46, 52, 12 / length), (53, 59, 7e4 / moment)),
        "LOADCNSETL",
        card("LOADCNDEAD", (19, 25, 1.1), (40, 46, 0.9)),
        "DEAD",
        card("DEAD", (11, "-Z"), (45, "M")),
        "LOADCNS030",
        "WAVE",
        card("WAVE0.90STOK", (13, 18, 8 / length), (19, 24, 22 / length), (25, 30, 10), (39, 44, 30)),
        "CURR",
        card("CURR", (17, 24, 0.5 / speed), (25, 32, 45), (41, 48, 0.8), (60, "LN")),
        card("CURR", (9, 16, 22 / length), (17, 24, 1 / speed), (25, 32, 45)),
        "LCOMB",
        "LCOMB STAT LIVE   1.5SETL",
        "LCOMB STAT DEAD   1.0",
        "LCOMB  ULS STAT   2.0S030  1.35",
        "END",
        "JOINT nonsense after the end",
    ]).replace("MEMBER   A1  A2 LEG", "MEMBER   A1  A2 LEG")  # fmt: skip


def by_hand():
    def tube(diameter, wall, material=STEEL):
        return Tube(diameter=diameter, thickness=wall, material=material, shear_factor=0.5)

    model, north = Model(), (0, 1, 0)
    heights = {"A1": -20, "can": -16.95, "cone": -10.85, "A2": 10.25}
    for name, z in heights.items():
        model.add_node(name, (0, 0, z))
    for name, point in {"B1": (12.5, 0, -20), "B2": (12.5, 0, 10.25), "C2": (12.5, 4, 10.25)}.items():
        model.add_node(name, point)
    model.add_member("can", "A1", "can", tube(1.4, 0.04), flooded=True)
    model.add_member("cone", "can", "cone", tube(1.4, 0.03), end_section=tube(1.0, 0.03), flooded=True)
    model.add_member("leg", "cone", "A2", tube(1.0, 0.03), flooded=True)
    model.add_member("taper", "B1", "B2", tube(1.5, 0.04), end_section=tube(0.9, 0.025), up=north)
    girder = ISection(width=0.4, flange=0.03, height=0.9, web=0.016, material=STEEL)
    model.add_member("A2-B2", "A2", "B2", girder, offsets={"start": (0.5, 0, -0.45), "end": (-0.45, 0, -0.45)})
    rolled = np.array([0.5, 0, 0.75**0.5])
    box = Box(height=0.5, web=0.012, width=0.3, flange=0.02, material=STEEL)
    model.add_member("B2-C2", "B2", "C2", box, up=rolled.tolist(), offsets={"start": (0, 0.4, 0)})
    heavy, hinges = Material(young=208e9, poisson=0.3, density=9000), {"start": ["ry", "rz"], "end": ["rx", "ry", "rz"]}
    model.add_member("brace", "A1", "B2", tube(0.6, 0.016, heavy), releases=hinges, flooded=True)
    model.fix("B1")
    model.fix("A1", ["z", "rz"])
    model.add_spring("A1", x=2e8, y=3e8, rx=4e9, ry=5e9)
    for load in (
        NodalLoad("C2", (1e4, 2e4, -3e4), (4e4, 5e4, 6e4), case="LIVE"),
        LineLoad("A2-B2", (0, 0, -2e4), case="LIVE"),
        LineLoad("A2-B2", (0, 3e3, 0), (0, 1e3, 0), between=(6.55, 10.55), case="LIVE"),
        *(LineLoad(name, (0, 2e3, 0), case="LIVE") for name in ("can", "cone", "leg")),
        PointLoad("B2-C2", 2.0, (5e4 * rolled).tolist(), case="LIVE"),
        PointLoad("leg", 12 - 9.15, moment=(0, 0, 7e4), case="LIVE"),
        ImposedDisplacement("B1", z=-0.02, case="SETL"),
        Gravity(case="weight"),
        Buoyancy(case="lift"),
    ):
        model.add_load(load)
    model.sea = Sea(depth=20, tide=1, drag=0.65, inertia=1.6, marine_growth=[GROWTH])
    return model


GROWTH = MarineGrowth(bottom=-15, top=1, thickness=0.05, density=1400, drag=1.05, inertia=1.2)
MN = portal("MN")


def motion(model, factors):
    result = static(model, factors=factors)
    moves = [result.displacement(node, axis) for node in ("A2", "C2") for axis in ("x", "y", "z", "rz")]
    return [*moves, result.stress("A2-B2") / 1e9, result.stress("B2-C2") / 1e9]


@pytest.mark.parametrize("system", UNITS)
def test_a_deck_in_each_system_of_units_is_the_model_built_by_hand(read, system):
    mesh, model, _ = read(portal(system))
    hand, within = by_hand(), 1e-6 if system == "MN" else 2e-3
    assert mass(model) == pytest.approx(mass(hand), rel=within)
    assert mesh.combinations["ULS"] == {"LIVE": 3.0, "SETL": 2.0, "DEAD": 2.0, "S030": 1.35}
    for case, factors in (("LIVE", {"LIVE": 1}), ("SETL", {"SETL": 1}), ("DEAD", {"weight": 1.1, "lift": 0.9})):
        expected = motion(hand, factors)
        slack = within * max(map(abs, expected))
        assert motion(model, {case: 1}) == pytest.approx(expected, rel=within, abs=slack), case
    assert model.members["A1-B2"].length_factor == 0.8
    assert model.members["B2-C2"].section.material.yield_strength == pytest.approx(345e6, rel=within)
    assert model.member_groups["A1-A2"] == model.member_groups["LEG"] == ("A1-A2.1", "A1-A2.2", "A1-A2.3")
    assert model.groups["pile_heads"] == ("B1",)

    (loading,) = storm_loadings(model, {"S030": 1})
    current = Current(speed=1.0, heading=45, profile=[(-22, 0.5), (0, 1)], blockage=0.8)
    wave = Stokes(height=8, period=10, heading=30, phase="worst")
    water = {"drag": 0.65, "inertia": 1.6, "marine_growth": [GROWTH], "kinematics_factor": 0.9}
    hand.sea = Sea(depth=20, tide=2, wave=wave, current=current, **water)
    assert resultant(loading.model, loading.factors)[:2] == pytest.approx(resultant(hand, {"sea": 1})[:2], rel=2e-3)


@pytest.mark.parametrize(("encoding", "end"), [("cp1252", "\r\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")])
def test_a_deck_is_known_by_its_content_however_it_is_saved(read, encoding, end):
    assert mass(read(MN.replace("\n", end), "sacinp.fem", encoding)[1]) == pytest.approx(mass(by_hand()))


def test_a_converted_deck_gives_the_same_answers(read, tmp_path):
    mesh, model, _ = read(MN)
    with collect_warnings():
        twin = load_study(convert(tmp_path / "model.inp")).model()
    for one, other in zip(*(storm_loadings(m, mesh.combinations["ULS"]) for m in (model, twin)), strict=True):
        assert motion(other.model, other.factors) == pytest.approx(motion(one.model, one.factors), rel=1e-8)
    assert twin.members["A1-B2"].length_factor == 0.8


def test_a_study_s_storm_and_combination_replace_the_deck_s(saved):
    saved("deck.inp", MN)
    own = '[storms.S030]\ncurrent = { speed = 2.0 }\n[combinations]\nULS = { S030 = 1.0 }\n[mesh]\nfile = "deck.inp"'
    asked = '\n[responses]\nx = { quantity = "displacement", node = "C2", component = "x", combination = "ULS" }'
    hand = by_hand()
    hand.sea = Sea(depth=20, tide=1, drag=0.65, inertia=1.6, marine_growth=[GROWTH], current=Current(speed=2.0))
    found = load_study(saved("study.toml", own + asked)).evaluate()["x"]
    assert found == pytest.approx(static(hand, factors={"sea": 1}).displacement("C2", "x"), rel=1e-4)


def small(*cards, group="GRUP TUB          50.00 2.000"):
    return "\n".join([
        card("OPTIONS", (14, "MN")),
        *(line for line in cards if line.startswith("SECT")),
        group,
        "MEMBER    1   2 TUB",
        "JOINT    1     0.     0.     0.                       FIXED",
        "JOINT    2    10.     0.     0.",
        "JOINT    3    10.     5.     0.",
        *(line for line in cards if not line.startswith("SECT")),
        "END",
    ])  # fmt: skip


def test_defaults_reference_joints_lengths_and_overrides(read):
    _, model, _ = read(
        small(
            card("MEMBER    2   3 TUB", (42, "   1"), (47, "L"), (52, " 4.0 6.0")),
            card("GRPOV", (16, "TUB"), (20, "F")),
            card("MEMOV     2   3", (20, "N 9.000")),
        )
    )
    first, second = model.members.values()
    assert (first.theory, first.flooded, second.flooded) == ("euler", True, False)
    steel = first.section.material
    assert (steel.young, steel.density, second.section.material.density) == pytest.approx((199.948e9, 7849, 9000), 1e-5)
    assert model.axes("2-3")[2] == pytest.approx([-1, 0, 0])
    assert (second.length_factor, second.unbraced_length) == (1.0, 6.0)


def test_segments_by_fractions_and_tapers_to_a_neighbour(read):
    lines = [("TUBB", 40, ".25"), ("TUB", 60, ".50"), ("TUBE", 30, ".25")]
    group = "\n".join(card("GRUP", (6, name), (18, 23, size), (24, " 2.0"), (77, part)) for name, size, part in lines)
    _, model, _ = read(small(group=group))
    ends = [m.section_along(at).diameter for m in model.members.values() for at in (0.0, 1.0)]
    assert ends == pytest.approx([0.4, 0.6, 0.6, 0.6, 0.6, 0.3])
    assert model.nodes["1-2.2"] == pytest.approx((7.5, 0, 0))


@pytest.mark.parametrize(
    ("sect", "area", "inertia", "said"),
    [
        ("TUB                               100.002.000 80.002.000", 1105.84, 1112269, "grouted"),
        ("TUB1.64+46.1579+83.0789+83.0789+8 400.6013.50", 16417.5, 3.0789e8, ""),
        ("TUB 900.02.0000+61.0000+61.0000+6 100.002.000", 900, 1e6, "other constants"),
        ("WF  300.0  500.002.0000+5 20000.0  30.002.000 60.001.000", 300, 2e5, ""),
        ("PRI                                20.00      10.00", 200, 6666.7, ""),
        ("TEE                                22.0010.00  1.002.000", 40, 1883.3, "symmetric"),
        ("CHL                                20.0010.00  1.002.000", 56, 3594.7, "symmetric"),
    ],
)
def test_other_sections(read, sect, area, inertia, said):
    _, model, warnings = read(small("SECT OWN       " + sect, group="GRUP TUB OWN"))
    section = model.members["1-2"].section
    assert (section.area * 1e4, section.inertia_y * 1e8) == pytest.approx((area, inertia), rel=2e-3)
    assert said in warnings and (said or not warnings)


def test_grout_has_mass(read):
    sect = card("SECT OWN", (16, "TUB"), (50, "100.002.000 80.002.000"))
    expected = 10 * np.pi * (7849 * 0.02 * (0.98 + 0.78) + 2402.8 * (0.96**2 - 0.8**2) / 4)
    assert mass(read(small(sect, group="GRUP TUB OWN"))[1]) == pytest.approx(expected, rel=1e-4)


LIBRARY = ("GRUP W24 W24X162", "MEMBER    2   3 W24")


def test_what_is_not_read_is_counted_named_and_weighed(read):
    _, model, warnings = read(
        small(
            *LIBRARY,
            card("PGRUP P01", (11, "1.0000"), (73, "8.000")),
            "PLATE AAAA    1   2   3    P01",
            "WGTJT DECK 98.066PUMP       2",
            "LOADCNHEAT",
            card("LOAD      1   2", (66, "TEMP")),
            "XYZZY 1",
        )
    )
    assert list(model.members) == ["1-2"]
    for words in ("1 member (1,205 kg) of W24X162", "1 plate (2,000 kg)", "1 WGTJT line (10,000 kg)", "'TEMP'"):
        assert words in warnings
    assert "1 XYZZY line in load cases HEAT" in warnings


def test_what_the_structure_needs_is_refused_with_the_remedy(read, tube):
    loaded = small(*LIBRARY, "LOADCN   1", card("LOAD      3", (17, "1.0"), (66, "JOIN")))
    beyond = ("JOINT    4    10.     9.     0.", "MEMBER    3   4 TUB")
    for text in (loaded, small(*LIBRARY, *beyond)):
        with pytest.raises(InputError, match='"W24X162" = "my_section"'):
            read(text)
        _, model, warnings = read(text, model={"sections": {"W24X162": tube}})
        assert model.members["2-3"].section is tube and not warnings
    plated = small(*beyond, "PLATE AAAA    1   2   3   4       1.00")
    with pytest.raises(InputError, match="does not stand without what is not read: 1 plate"):
        read(plated)
    assert len(read(plated, model={"incomplete": True})[1].members) == 2


@pytest.mark.parametrize(
    ("old", "new", "said", "storms"),
    [
        ("STOK", "CNOI", "the theory is 'CNOI'", []),
        ("45.00000\nLCOMB", "60.00000\nLCOMB", "turns with depth", []),
        ("\nMGROV\n", "\nCDM    200.0  0.90        2.00\nMGROV\n", "vary with the diameter", ["S030"]),
        ("LOADCNSETL", "LOADCNSETL\nCURR               1.000", "cannot be added to each other", ["SETL", "S030"]),
        ("-20.0000", "  0.0000", "lowered by 21 m", ["S030"]),
    ],
)
def test_a_sea_that_has_no_twin_is_named(read, old, new, said, storms):
    assert old in MN
    mesh, _, warnings = read(MN.replace(old, new, 1))
    assert said in warnings and list(mesh.storms) == storms


def test_a_combination_of_a_case_from_another_file_is_left_out(read):
    load = card("LOAD      2", (17, "1.0"), (66, "JOIN"))
    sums = ("LCOMB    A    1   1.0   7   1.0", "LCOMB    B    A   1.0   1   1.0", "LCOMB    C    1   2.0")
    mesh, _, warnings = read(small("LOADCN   1 LIVE LOAD", load, *sums))
    assert mesh.combinations == {"C": {"1": 2.0}} and "does not define, and are left out: A, B" in warnings


def with_options(text, *fields):
    return text.replace(card("OPTIONS", (14, "MN")), card("OPTIONS", (14, "MN"), *fields))


def test_fx_cancels_the_releases(read):
    """A beam on two clamps, with a load at its middle: PL³/192EI."""
    beyond = ("MEMBER    2   4 TUB   000011", card("JOINT    4    20.", (55, "FIXED")))
    text = small(*beyond, "LOADCN   1", card("LOAD      2", (31, "1.0"), (66, "JOIN")))
    unit = 1e3 * 20**3 / (199.948e9 * np.pi / 64 * (0.5**4 - 0.46**4))
    for deck, share in ((text, 1 / 48), (with_options(text, (21, "FX")), 1 / 192)):
        assert static(read(deck)[1]).displacement("2", "z") == pytest.approx(share * unit, rel=1e-5)


@pytest.mark.parametrize(("field", "said"), [((9, "I"), "superelement"), ((17, "PD"), "P-delta"), ((69, "BF"), "flex")])
def test_options_that_change_the_answers_are_named(read, field, said):
    assert said in read(with_options(small(), field))[2]


def test_a_structure_that_hangs_on_tied_joints_is_refused(read):
    with pytest.raises(InputError, match="does not stand without what is not read: 1 RETAIN line"):
        read(small("JOINT    4    10.     9.     0.", "MEMBER    3   4 TUB", "RETAIN    2 1 1 1 1 1 1    3"))


@pytest.mark.parametrize(
    "factor",
    ["LCFAC        0.5LIVE", "LCFAC        0.5   7 LIVE", "LCFAC           0.50 LIVE", "LCFAC     0.500000   LIVE"],
)
def test_a_settlement_in_all_cases_takes_the_factor_of_each(read, factor):
    sink, pull = (
        card("JOINT    1", (26, "-2.0"), (55, "PERSET"), (69, " ALL")),
        card("LOAD      2", (17, "1.0"), (66, "JOIN")),
    )
    _, model, _ = read(small(factor, sink, "LOADCNLIVE", pull, "LOADCNCALM"))
    assert {load.case for load in model.loads} == {"LIVE", "CALM"}
    assert resultant(model, {"LIVE": 1})[0] == pytest.approx(500)
    for case, sunk in (("LIVE", -0.01), ("CALM", -0.02)):
        assert static(model, factors={case: 1}).displacement("2", "z") == pytest.approx(sunk)


def test_a_dead_header_with_no_line_is_named(read):
    assert "weight is missing from: 1." in read(small("LOADCN   1", "DEAD", "LOADCN   2", "DEAD", "DEAD      -Z"))[2]


@pytest.mark.parametrize(
    ("code", "raised", "operating"),
    [("AB", "", True), ("AB", "S030", False), ("IS", "LIVE", False), ("", "LIVE", True)],
)
def test_only_a_working_stress_deck_has_operating_storms(read, code, raised, operating):
    text = MN.replace("SD\n", f"SD{code}\n" + f"AMOD   {raised} 1.333\n" * bool(raised))
    assert read(text)[0].storms["S030"].operating is operating


def test_the_code_s_combinations_warn_of_weight_in_a_storm(read, saved):
    weighed = MN.replace("LOADCNS030", "LOADCNS030\nDEAD      -Z")
    for text, warned in ((MN, False), (weighed, True)):
        model = read(text)[1]
        with collect_warnings() as log:
            code_combinations(model, "iso19902_2020")
        assert ("storm 'S030' holds dead weight" in " ".join(log.sentences())) is warned
    saved("deck.inp", MN)
    for listed, warned in (("code", True), ("ULS", False)):
        study = f'[mesh]\nfile = "deck.inp"\n[checks]\ncode = "iso19902_2020"\ncombinations = ["{listed}"]'
        with collect_warnings() as log:
            load_study(saved("study.toml", study)).check()
        assert ("as permanent, and all at once: LIVE, SETL, DEAD." in " ".join(log.sentences())) is warned


def test_a_pushover_warns_of_weight_in_the_storm_that_it_pushes(read, monkeypatch):
    monkeypatch.setattr("seaframe.fem.collapse.analysis.PushoverResult", lambda *_: None)
    for text, warned in ((MN, False), (MN.replace("LOADCNS030", "LOADCNS030\nDEAD      -Z"), True)):
        model = read(text)[1]
        with collect_warnings() as log:
            pushover(model, push={"S030": 1}, hold={"LIVE": 1})
        assert ("grows with the push" in " ".join(log.sentences())) is warned


def test_loads_can_be_left_out(read):
    model = read(MN, model={"loads": False})[1]
    assert not (model.loads or model.storms or model.sea)


@pytest.mark.parametrize(
    ("cards", "cause"),
    [
        (["JOINT    4 1. 2. 3."], r"line 7 \(JOINT\): columns 12 to 18"),
        (["JOINT    4\t1."], "tab"),
        (["LOADCN   1", " LOADCN   2"], "line 8: LOADCN must start in column 1"),
        (["Loadcn   1"], "in capitals"),
        (["JOINT    2    11."], "defined twice"),
        (["MEMBER    2   9 TUB"], "no JOINT '9'"),
        (["MEMBER    2   3 XXX"], "no GRUP 'XXX'"),
        (["MEMBER1   2   3 TUB"], "MEMBER OFFSETS"),
        ([card("GRUP TUB          50.00 2.000", (77, "12.0"))], "add up to 12 m"),
        ([card("LDOPT", (53, "EN"))], "same one of EN, MN and ME"),
    ],
)
def test_a_bad_deck_is_refused(read, cards, cause):
    with pytest.raises(InputError, match=cause):
        read(small(*cards))


WORDS = ["drop", "repeat", "cut", "      ", "0", "-1", "B", "E", "1", "9+99", "1-29", "9+29", "nan", "é", "A1", "."]


@settings(max_examples=200, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 79), st.sampled_from(WORDS)), max_size=3))
def test_any_damage_gives_a_model_or_our_error(survives, edits):
    survives(MN, edits)


def test_the_innwind_jacket(third_party):
    with collect_warnings():
        mesh = read_mesh(third_party("sacs/INNWIND.sacs"))
    assert (len(mesh.members), len(mesh.storms), len(mesh.combinations)) == (362, 8, 8)
    assert mass(mesh.model()) == pytest.approx(2_018_600, rel=1e-3)
    assert resultant(mesh.model(), {"J090": 1}) == pytest.approx([0, 4e6, 0, -4e6 * 115.63, 0, 0])
