"""Small interface files of our own, written from SI values in several systems of units."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from seaframe.common.errors import InputError, collect_warnings
from seaframe.elements import Box, GeneralSection, ISection, Material, Tube
from seaframe.fem import Model, mass, modes, resultant, static
from seaframe.loads import Gravity, ImposedDisplacement, LineLoad, NodalLoad
from seaframe.meshes import read_mesh
from seaframe.studies import convert, load_study

STEEL = Material(young=210e9, poisson=0.3, density=7850)
PIPE = Tube(diameter=0.6, thickness=0.02, material=STEEL, shear_factor=0.5)
GIRDER = ISection(height=0.8, web=0.015, width=0.3, flange=0.025, material=STEEL, torsion_factor=1.3)
BOX = Box(height=0.4, web=0.01, flange=0.016, width=0.25, material=STEEL)
BAR = GeneralSection(area=0.01, torsion=2e-5, inertia_y=3e-4, inertia_z=1e-4, width=0.2, height=0.5, material=STEEL)
POINTS = {11: (0, 0, 0), 12: (0, 0, 3), 13: (0, 0, 6), 14: (8, 0, 6), 15: (8, 4, 6), 16: (8, 0, 0), 17: (8, 4, 7)}


def record(name, *values, text=None):
    rows = ["".join(f"{value:16.8E}" for value in values[at : at + 4]) for at in range(0, len(values), 4)]
    return name.ljust(8) + "\n        ".join(rows + [text] * bool(text))


def element(number, kind, nodes, section, hinge=0, arm=0, up=0, lists=(), material=1):
    return "\n".join([
        record("GELMNT1", 100 + number, number, kind, 0, *nodes),
        record("GELREF1", number, material, *[0] * 6, section, hinge, arm, up, *lists),
    ])  # fmt: skip


def frame(m=1.0, newton=1.0, stated=False, more=()):
    """In units of `m` metres and `newton` newtons."""
    kg = newton / m

    def constants(number, s):
        inertias = np.array([s.torsion, s.inertia_y, s.inertia_z]) / m**4
        moduli = np.array([s.inertia_y / 0.25, s.inertia_z / 0.1]) / m**3
        shear = [(area or 0) / m**2 for area in (s.shear_area_y, s.shear_area_z)]
        return record("GBEAMG", number, 0, s.area / m**2, *inertias, 0, 0, *moduli, *shear)

    tie = [(k, k, 1, 0) for k in range(1, 7)] + [(1, 5, 1 / m, 0), (2, 4, -1 / m, 0)]
    rates = np.diag([0, 2e7 / kg, 0, 0, 0, 3e6 / kg / m**2])
    return "\n".join([
        record("IDENT", 1, 1, 3, 0),
        record("DATE", 1, 0, 1, 72, text="USER: Åse 1.0 2.0"),
        *[record("UNITS", 5, 1, m, newton, 1)] * stated,
        record("MISOSEL", 1, 210e9 * m**2 / newton, 0.3, 7850 * m**3 / kg, 0, 0, 1, 355e6 * m**2 / newton),
        *(constants(number, section) for number, section in enumerate((PIPE, GIRDER, BOX, BAR), 1)),
        record("TDSECT", 4, 2, 106, 0, text="Girder"),
        record("GPIPE", 1, *np.divide((0.56, 0.6, 0.02), m), 1, 1),
        record("GIORH", 2, *np.divide((0.8, 0.015, 0.3, 0.025, 0.3, 0.025), m), 1, 1),
        record("GBOX", 3, *np.divide((0.4, 0.01, 0.016, 0.016, 0.25), m), 1, 1),
        record("GUNIVEC", 1, 0, 0, 1),
        record("GUNIVEC", 2, 0.6, 0, 0.8),
        record("GUNIVEC", 3, 0, 1, 0),
        record("GECCEN", 1, 0.3 / m, 0, -0.4 / m),
        record("GECCEN", 2, 0, 0, -0.4 / m),
        record("BELFIX", 1, 3, 0, 0, 1, 1, 1, 1, 0, 1),
        *(record("GNODE", name, name - 10, 6, 123456) for name in POINTS),
        *(record("GCOORD", name - 10, *np.divide(point, m)) for name, point in POINTS.items()),
        record("BNBCD", 1, 6, 1, 1, 2, 1, 1, 1),
        record("BNBCD", 6, 6, 1, 1, 1, 0, 0, 0),
        record("BLDEP", 7, 5, 6, 8, *np.ravel(tie)),
        element(1, 23, (1, 2, 3), 1, up=3),
        element(2, 15, (3, 4), 2, -1, -1, 1, lists=(0, 1, 1, 2)),
        element(3, 15, (4, 5), 3, up=2),
        element(4, 15, (6, 4), 4, up=3),
        element(5, 18, (4,), 0, material=7),
        record("MGSPRNG", 7, 6, *rates[np.triu_indices(6)]),
        record("BNMASS", 7, 6, *[2e3 / kg] * 3, *np.divide((100, 200, 300), kg * m**2)),
        record("TDSETNAM", 4, 1, 104, 0, text="Deck"),
        record("GSETMEMB", 7, 1, 1, 2, 0, 2, 3),
        record("TDLOAD", 4, 1, 104, 0, text="Live"),
        record("BNLOAD", 1, 0, 0, 0, 5, 6, *np.divide((1e3, 2e3, -3e3), newton),
               *np.divide((4e3, 5e3, 6e3), newton * m)),
        record("BELOAD1", 1, 1, 0, 1, 2, 1 / m, 2 / m, 6, 0, *np.multiply((0, 0, -1e4, 0, 500, -3e4), m / newton)),
        record("BGRAV", 2, 0, 0, 0, 0, 0, -9.81 / m),
        record("BNDISPL", 3, 1, 0, 0, 1, 6, 0, 0, -0.01 / m, 0, 0, 0),
        *more,
        record("IEND", 0, 0, 0, 0),
    ])  # fmt: skip


def by_hand():
    model = Model()
    for name, point in POINTS.items():
        model.add_node(str(name), point)
    model.add_member("lower", "11", "12", PIPE)
    model.add_member("upper", "12", "13", PIPE)
    arms = {"start": (0.3, 0, -0.4), "end": (0, 0, -0.4)}
    model.add_member("102", "13", "14", GIRDER, offsets=arms, releases={"end": ["ry"]})
    model.add_member("103", "14", "15", BOX, up=(0.6, 0, 0.8))
    model.add_member("104", "16", "14", BAR, up=(0, 1, 0), theory="euler")
    model.fix("11")
    model.fix("16", "pinned")
    model.add_rigid_link("15", "17")
    model.add_spring("14", y=2e7, rz=3e6)
    model.add_mass("17", 2e3, inertia=(100, 200, 300))
    model.add_load(NodalLoad("15", (1e3, 2e3, -3e3), (4e3, 5e3, 6e3), case="Live"))
    model.add_load(LineLoad("102", (0, 0, -1e4), (0, 500, -3e4), between=(1, 5.7), case="Live"))
    model.add_load(Gravity(case="2", factor=9.81 / 9.80665))
    model.add_load(ImposedDisplacement("11", z=-0.01, case="3"))
    return model


def answers(model):
    results = [static(model, factors={case: 1}) for case in ("Live", "2", "3")]
    moves = [result.displacement("17", axis) for result in results for axis in "xyz"]
    return [
        *moves,
        *(results[0].stress(name) for name in ("102", "103", "104")),
        mass(model),
        *modes(model, 1).frequencies,
    ]


@pytest.mark.parametrize(
    ("m", "newton", "stated", "options", "said"),
    [
        (1, 1, False, {}, ""),
        (1, 1e6, False, {}, "it is read in m and MN"),
        (0.001, 1, False, {}, "it is read in mm and N"),
        (0.0254, 4448.2216152605, False, {}, "it is read in in and kip"),
        (0.3048, 4448.2216152605, True, {}, ""),
        (0.1, 10, False, {"scale": 0.1, "mass_scale": 100}, ""),
    ],
)
def test_a_file_in_any_units_is_the_model_built_by_hand(read, m, newton, stated, options, said):
    _, model, warnings = read(frame(m, newton, stated), **options)
    assert answers(model) == pytest.approx(answers(by_hand()), rel=1e-5, abs=1e-9)
    assert said in warnings and (said or not warnings)
    assert (model.member_groups["Deck"], model.member_groups["Girder"]) == (("102", "103"), ("102",))
    assert model.members["102"].section.material.yield_strength == pytest.approx(355e6)


def test_units_that_the_file_does_not_settle_are_asked_for(read):
    with pytest.raises(InputError, match="Give `scale`.*`mass_scale`"):
        read(frame(0.1, 10))


@pytest.mark.parametrize(("encoding", "end"), [("cp1252", "\r\n"), ("utf-16", "\r\n")])
def test_a_file_as_windows_saves_it_and_its_conversion(read, tmp_path, encoding, end):
    model = read(frame().replace("\n", end), "T1.FEM", encoding)[1]
    assert answers(load_study(convert(tmp_path / "T1.FEM")).model()) == pytest.approx(answers(model), rel=1e-8)


def test_shells_and_unknown_records_are_counted_and_weighed(read):
    more = [element(6, 25, (3, 4, 5), 9), record("GELTH", 9, 0.01), record("BEUSLO", 1, 1, 0, 0, 6)]
    warnings = read(frame(more=more))[2]
    assert "1 shell (1,256 kg)" in warnings and "1 BEUSLO record in load cases Live" in warnings


def test_a_structure_that_stands_on_its_shells_is_refused(read):
    more = [record("GCOORD", n, n, 0, 9) for n in (8, 9)] + [element(6, 25, (3, 8, 9), 9), element(7, 15, (8, 9), 1)]
    with pytest.raises(InputError, match="does not stand without what is not read: 1 shell; put members"):
        read(frame(more=more))


def test_trusses_and_a_body_off_its_node(read):
    body = np.diag([10.0, 10, 10, 40 + 1, 40 + 2, 3])
    body[0, 4], body[1, 3] = 20, -20
    more = [record("GCOORD", 8, 4, 2, 12), *(element(5 + k, 10, (k + 2, 8), 1) for k in (1, 2, 3))]
    more += [element(9, 11, (8,), 0, material=8), record("MGMASS", 8, 6, *body[np.triu_indices(6)])]
    model = read(frame(more=more))[1]
    assert (model.masses[0].offset, model.masses[0].inertia) == ((0, 0, 2), (1, 2, 3, 0, 0, 0))
    assert static(model, factors={"Live": 1}).along("106").forces[:, 3:] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (frame().rpartition("IEND")[0], "cut short"),
        (frame(more=["GCOORD    one"]), "line 1[0-9]+: expected up to four numbers"),
        (frame(more=[element(6, 15, (1, 9), 1)]), "there is no node 9"),
        (frame(more=[record("GELMNT2", 1)]), "superelements"),
        (frame(more=[record("BNDOF", 1, 1, 6)]), "node 11 has axes of its own"),
    ],
    ids=range(5),
)
def test_a_bad_file_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


WORDS = ["drop", "repeat", "cut", *(word.rjust(16) for word in ("", "0", "-1", "2", "9", "1e29", "1e-29", "nan", "é"))]


@settings(max_examples=200, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.floats(0, 1), st.sampled_from([0, 8, 24, 40, 56]), st.sampled_from(WORDS)), max_size=3))
def test_any_damage_gives_a_model_or_our_error(survives, edits):
    survives(TEXT, edits)


TEXT = frame()


def test_genie_s_files(third_party):
    with collect_warnings() as log:
        model = read_mesh(third_party("sesam/frame_T1.FEM")).model()
        deck = read_mesh(third_party("sesam/deck_T1.FEM"))
    sestra = {"LC1": 0.000290438, "LC2": 0.000408505}
    assert {c: static(model, factors={c: 1}).displacement("13", "y") for c in sestra} == pytest.approx(sestra, 1e-5)
    assert model.members["1"].section.material.yield_strength == 335e6
    assert len(deck.members) == 200 and "412 shells (17,662 kg)" in " ".join(log.sentences())  # 225 m² of 10 mm


def test_load_cases_of_one_name_stay_apart(read):
    _, model, _ = read(frame(more=[record("TDLOAD", 4, 2, 104, 0, text="Live")]))
    assert {load.case for load in model.loads} == {"Live_1", "Live_2", "3"}
    assert resultant(model, {"Live_2": 1})[2] == pytest.approx(-9.81 * mass(by_hand()))
