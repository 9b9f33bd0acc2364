import contextlib

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from seaframe.common import InputError, SeaframeWarning
from seaframe.common.errors import collect_warnings
from seaframe.fem import mass, static
from seaframe.loads import Gravity, NodalLoad
from seaframe.meshes import read_mesh

pytestmark = pytest.mark.filterwarnings("error")

# A bar of 0.2 m along y by 0.1 m along x stands from z = 1 to 9 on offsets, under a rigid arm that carries a mass.
CARDS = """GRID,1,,0.,0.,0.
GRID,2,,,,1.+1
GRID,3,,0.,0.,12.
CBAR,7,5,1,2,0.,1.,0.,,,,0.,0.,1.,0.,0.,-1.
PBARL,5,9,,BAR,,,,,.1,.2,43.
MAT1,9,2.1+11,,.3,7.85D3
RBE2,8,2,123456,3,1.-5
CONM2,4,3,,500.,0.,.5,0.
SPC1,1,123456,1"""
BASE = "GRID,1,,0.,0.,0.\nGRID,2,,0.,0.,10.\nMAT1,9,2.1+11,,.3,7850.\n"
MAST = BASE + "CBEAM,1,5,1,2,0.,1.,0.\n"


def written(style):
    lines = []
    for count, card in enumerate(CARDS.split("\n")):
        name, *data = card.split(",")
        size, width = (4, 16) if style.startswith("large") else (8, 8)
        rows = [data[at : at + size] for at in range(0, len(data), size)]
        for at, row in enumerate(rows):
            mark = "*" if size == 4 else "+"
            label = f"{mark}C{count}{at + 1}" if style == "labelled" and at + 1 < len(rows) else ""
            head = f"{mark}C{count}{at}" if style == "labelled" else mark * (style != "blank")
            head = head if at else name + "*" * (size == 4)
            if style.endswith("free"):
                lines.append(",".join([head, *row]).lower())
            elif style == "tabs":
                lines.append("\t".join([head, *row]))
            else:
                lines.append(f"{head:8}{''.join(f'{word:>{width}}' for word in row):64}{label:8}$ a, note")
    if style == "labelled":
        lines.sort(key=lambda line: line.startswith("+"))
    return CARDS if style == "long" else "\n".join(lines)


def check_mast(model):
    model.add_load(NodalLoad("3", force=(1, 1, 0)))
    result, lever = static(model), (11**3 - 3**3) / 3 / 210e9
    sway = [lever / (0.2 * 0.1**3 / 12), lever / (0.1 * 0.2**3 / 12)]
    assert result.displacements[2, :2] == approx(sway)
    assert mass(model) == approx(8 * (0.02 * 7850 + 43) + 500)
    model.loads = [Gravity()]
    assert static(model).reaction("rx", "1") == approx(500 * 9.80665 * 0.5)


@pytest.mark.parametrize("style", ["small", "blank", "tabs", "labelled", "large", "free", "large free", "long"])
def test_every_field_format_gives_the_same_mast(saved, style):
    text = f"SOL 101\nCEND\nTITLE = a, b\n  spc = 1\nBegin Bulk\n{written(style)}\nENDDATA\nGRID,2,,5.,5.,5.\n"
    check_mast(read_mesh(saved("a.dat", text.replace("\n", "\r\n"), "utf-16")).model(theory="euler"))


def test_millimetres_tonnes_and_an_included_file(saved, tube):
    text = CARDS.replace("1.+1", "1.+4").replace("12.", "12000.").replace("0.,1.,0.,0.,-1.", "0.,1.+3,0.,0.,-1.+3")
    text = text.replace(".1,.2,43.", "100.,200.,8.6-5").replace("2.1+11", "2.1+5").replace("7.85D3", "1.57-8")
    saved("Bulk data.inc", text.replace("500.,0.,.5", "1.,0.,500."))
    path = saved("a.bdf", "PARAM,WTMASS,.5\nINCLUDE 'Bulk d\n   ata.inc'\n")
    check_mast(read_mesh(path, scale=0.001, mass_scale=1000).model(theory="euler"))
    with pytest.warns(SeaframeWarning, match="`mass_scale`.*PBARL 5, CONM2 4"):
        assert mass(read_mesh(path, scale=0.001).model({"all": tube})) == approx(8 * 7850 * tube.area)


def test_coordinate_systems_place_points_offsets_and_supports(saved, tube):
    text = """CORD2R,1,,1.,0.,0.,1.,0.,1.\n,1.,1.,0.
CORD2C,2,1,0.,0.,5.,0.,0.,6.\n,1.,0.,5.
CORD1S,3,1,4,2
GRID,1,1,0.,0.,0.,1,14\nGRID,2,2,2.,90.,1.,2\nGRID,3,3,2.,90.,180.\nGRID,4,,1.,0.,1.
CBAR,1,1,1,2,4\n,,,.1,0.,0.,.2,0.,0.
CBAR,2,1,1,3,0.,0.,1.,BOG\n,,,.1,.2,.3
CONM2,1,3,-1,10.,3.,0.,2.\n,3.,1.,4.,0.,0.,5."""
    model = read_mesh(saved("a.bdf", text)).model({"all": tube})
    assert np.array(model.end_points("1-2")) == approx(np.array([[1, 0.1, 0], [-1.2, 0, 6]]))
    assert np.array(model.end_points("1-3")) == approx(np.array([[1.1, -0.3, 0.2], [3, 0, 0]]))
    assert model.supports == {"1": ("y", "ry")}
    assert model.masses[0].offset == approx((0, 0, 2)) and model.masses[0].inertia == approx((3, 4, 5, -1, 0, 0))


def test_rods_make_a_truss(saved):
    text = """GRID,1,,0.,0.,0.,,123\nGRID,2,,8.,0.,0.,,123\nGRID,3,,4.,0.,3.\nGRDSET,,,,,,,2
CROD,1,5,1,3\nPROD,5,9,.01\nCONROD,2,2,3,9,.01\nMAT1,9,2.+11,,.3"""
    model = read_mesh(saved("a.nas", text)).model()
    model.add_load(NodalLoad("3", force=(0, 0, 1e5)))
    assert static(model).displacement("3", "z") == approx(1e5 * 5 / (2 * 0.6**2 * 2e9))


def test_springs_to_the_ground(saved):
    text = (
        "PBEAML,5,9,,TUBE\n,.5,.48\nGRID,3,,0.,0.,0.,,123456\nCBUSH,2,6,3,1,,,,0\nPBUSH,6,K,1.+6,1.,1.,1.+9,1.+9,1.\n"
    )
    text += "CELAS2,3,2.+6,1,1\nCELAS1,4,8,3,5,1,5\nPELAS,8,3.+9"
    model = read_mesh(saved("a.bdf", MAST + text)).model()
    model.add_load(NodalLoad("2", force=(3e3, 0, 0)))
    assert static(model).displacements[0, [0, 4]] == approx([3e3 / 3e6, 3e4 / 4e9])


@pytest.mark.parametrize(
    ("cards", "expected"),
    [
        ("PBEAML,5,9,,TUBE2\n,.5,.02,0.,YES,1.,.4", {"diameter": (1, 0.8), "thickness": (0.02, 0.02)}),
        ("PBEAML,5,9,,ROD\n,.1", {"area": (np.pi / 100,) * 2}),
        ("PBARL,5,9,,BOX\n,.2,.4,.02,.01", {"inertia_z": ((0.2 * 0.4**3 - 0.18 * 0.36**3) / 12,) * 2}),
        # HEB 300 without its fillets
        ("PBARL,5,9,,I\n,.3,.3,.3,.011,.019,.019", {"inertia_z": (2.41868e-4,) * 2, "inertia_y": (8.55291e-5,) * 2}),
        (
            "PBAR,5,9,.1,.2,.3,.4\n,1.,2.,-1.,2.\n,.5",
            {"inertia_z": (0.2, 0.2), "height": (4, 4), "torsion": (0.4, 0.4)},
        ),
        ("PBEAM,5,9,.1,.2,.3,,.4\n,NO,1.,.05\n,.5,.8", {"area": (0.1, 0.05), "shear_area_z": (0.08, 0.04)}),
    ],
    ids=lambda value: str(value)[:16],
)
def test_properties(saved, cards, expected):
    (member,) = read_mesh(saved("a.bdf", MAST + cards)).model().members.values()
    for name, values in expected.items():
        assert [getattr(member.section_at(node), name) for node in "12"] == approx(values, rel=1e-5)


def test_the_case_control_selects_the_constraints(saved):
    sets = "SPC,1,1,123,,2,1\nSPC1,2,456,1,THRU,9\nSPC1,3,2,2\nSPCADD,4,1,2\n"
    mesh = read_mesh(saved("a.bdf", f"SPC = 4\nBEGIN BULK\n{MAST}{sets}"))
    assert mesh.supports == {"1": ["x", "y", "z", "rx", "ry", "rz"], "2": ["x", "rx", "ry", "rz"]}
    with pytest.warns(SeaframeWarning, match="sets of constraints 3, 4, none is read"):
        assert not read_mesh(saved("a.bdf", MAST + sets)).supports


def test_nodes_by_their_order_or_their_numbers(saved):
    text = "GRID,20,,0.,0.,0.\nGRID,30,,0.,0.,5.\nGRID,40,,0.,0.,9.\nCBAR,7,1,20,30\nCBAR,8,1,30,40\n"
    mesh = read_mesh(saved("a.bdf", text))
    assert list(mesh.members) == ["1-2", "2-3"] and mesh.groups["40"] == ["3"]
    with pytest.warns(SeaframeWarning, match="GRID 1 is node 3"):
        read_mesh(path := saved("a.bdf", text.replace("40", "1")))
    mesh = read_mesh(path, numbers=True)
    assert list(mesh.nodes) == ["20", "30", "1"] and mesh.member_groups == {"ref_1": ["7", "8"]}


@pytest.mark.parametrize(
    ("cards", "named"),
    [
        ("FORCE,1,2,,1.,1.\nRBE3,3,,2,123,1.,123,1\nMPC,1\nEIGRL,1", "FORCE, RBE3, MPC.$"),
        ("CQUAD4,2,1,1,2,3,4", "1 CQUAD4"),
        ("GRID,3,,0.,0.,12.\nCONM2,1,3,,700.", "masses of 700 kg"),
        ("GRID,3,,0.,0.,12.\nRBE2,6,2,123,3", "only some components.*RBE2 6"),
        ("CELAS2,6,1.,1,1,2,1", "CELAS2 6"),
        ("SPC,1,2,1,.05", "enforced displacements"),
        ("PBARL,5,9,,CHAN\n,1.,1.,.1,.1", "PBARL 5 .its shape CHAN"),
        ("PBEAM,5,9,1.,1.,1.,.2,1.", "not principal"),
        ("PBEAML,5,9,,ROD\n,.1,0.,NO,.5,.2,0.,NO,1.\n,.1", "station between"),
        ("CBAR,2,1,1,2,1.,0.,0.", "each of them counts"),
        ("GRID,3,7,0.,0.,12.\nCBAR,2,1,2,3", "coordinate systems 7"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_not_read_is_named(saved, cards, named):
    with pytest.warns(SeaframeWarning, match=named):
        read_mesh(saved("a.bdf", MAST + cards))


@pytest.mark.parametrize(
    ("cards", "cause"),
    [
        ("CBUSH,2,1,1,2", "line 5, CBUSH 2"),
        ("CBEND,2,1,1,2", "CBEND"),
        ("CBAR,2,1,1", "field 5 must be a whole number"),
        ("CBAR,2,1,1,3", "no GRID 3"),
        ("GRID,2,,0.,0.,11.", "used already, on line 2"),
        ("GRID 3 0 0. 0. 12.", "fields of 8 columns"),
        ("GRID    3               0. 1.   0.", "check its columns"),
        ("=,*1,=,*(1.)", "replicate"),
        ("BEGIN SUPER=2", "superelements"),
        ("INCLUDE 'a.bdf'", "includes itself"),
        ("CORD2R,1,1,0.,0.,0.,0.,0.,1.\n,1.\nGRID,3,1", "in terms of itself"),
        ("CORD2R,1,,0.,0.,0.,0.,0.,1.\n,1.,1.\nGRID,3,,0.,0.,3.,1,1", "not a global axis"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_deck_is_refused(saved, cards, cause):
    with pytest.raises(InputError, match=cause):
        read_mesh(saved("a.bdf", MAST + cards))


WORDS = ["", "0", "-1", "2", "1.5", "0.", "nan", "1e999", "9" * 20, "THRU", "é", "*", "+", "$", ",", "YES", "INCLUDE"]


@settings(max_examples=200, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 16), st.sampled_from(WORDS)), max_size=3))
def test_any_damage_gives_a_model_or_our_error(saved, damaged, edits):
    text = damaged(CARDS.replace(",,", ",_,").replace(",,", ",_,").replace(",", " "), edits)
    with collect_warnings(), contextlib.suppress(InputError):
        model = read_mesh(saved("a.bdf", text.replace(" ", ",").replace("_", ""))).model()
        assert np.isfinite(list(model.nodes.values())).all()
