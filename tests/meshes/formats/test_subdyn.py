import contextlib
import math
import re

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from seaframe import fem
from seaframe.common import InputError, SeaframeWarning
from seaframe.common.errors import collect_warnings
from seaframe.elements import Material
from seaframe.loads import NodalLoad
from seaframe.meshes import read_mesh

EI = 210e9 * math.pi / 64 * (1 - 0.96**4)
SOIL = "! pile head\n5e8 Kxx\n5e8 Kyy\n-2D9 Kxty\n2e9 Kytx\n1.4e10 Ktxtx\n1.4e10 ktyty\n"


def subdyn(version=5, **changes):
    """A 20 m cantilever in the layout of a version. Keywords replace the rows of a table."""
    new, newest = version >= 3, version >= 5
    tables = {
        "NJoints": (
            "JointID JointXss JointYss JointZss",
            [f"{n} 0 0 {z}" + " 1 0 0 0 0" * new for n, z in ((7, 0), (3, 20))],
        ),
        "NReact": ("RJointID RctTDXss", ["7 1 1 1 1 1 1" + ' ""' * new]),
        "NInterf": ("IJointID ItfTDXss", ["3" + " 1" * (6 + newest)]),
        "NMembers": ("MemberID MJointID1" + " MType" * new, ["1 7 3 1 1" + (" 1c 0" if newest else " 1 -1" * new)]),
        "NPropSets": ("PropSetID XsecD XsecT", [f"1 2.1D11 {210e9 / 2.6} 7850 1.0 0.02 ! steel"]),
        **({"NPropSetsRec": ("PropSetID XsecSa XsecSb XsecT", ["1 2e11 8e10 7850 0.4 0.2 0.01"])} if newest else {}),
        "NXPropSets": ("PropSetID XsecA", ["1 2e11 8e10 7850 0.01 0.005 0.004 8e-5 2e-5 1e-4" + " 3e-5" * newest]),
        **({"NRigidPropSets": ("PropSetID MatDens", ["1 300"])} if new else {}),
        "NCOSMs": ("COSMID COSM11", ["1 0 1 0 -1 0 0 0 0 1"]),
        "NCmass": ("CMJointID JMass", []),
    }
    lines = ["--- SubDyn v1.01.x ---", "2 joints", "--- FEA ---", "1 FEMMod - switch", "4 NDiv - elements"]
    for label, (heading, rows) in tables.items():
        rows = changes.get(label, rows)
        lines += ["-------", f"{len(rows)} {label} - count", heading, "(-) (m)", *rows]
    return "\n".join([*lines, "--- OUTPUT ---", "True SumPrint", "END", ""])


def sway(model, component="x"):
    model.add_load(NodalLoad(node="interface", force=(1e4, 1e4, 0)))
    return fem.static(model).displacement("interface", component)


@pytest.mark.parametrize(("version", "encoding"), [(1, "utf-8"), (3, "utf-16"), (5, "utf-8-sig")])
def test_every_layout_gives_the_cantilever(saved, version, encoding):
    model = read_mesh(saved("a.txt", subdyn(version).replace("\n", "\r\n"), encoding)).model()
    member = model.members["1"]
    assert (member.divisions, member.rotary_inertia, member.section.material.poisson) == (4, True, approx(0.3))
    assert sway(model) == approx(1e4 * 20**3 / (3 * EI))


@pytest.mark.parametrize("wall", [0, -1])
def test_taper_solid_bars_and_masses(saved, wall):
    text = subdyn(
        NMembers=["1 7 3 1 2 1c 0"],
        NPropSets=[f"1 2e11 8e10 1000 2 {wall}", f"2 2e11 8e10 1000 1 {wall}"],
        NCmass=["3 500 9 8 7 1 2 3 0.1 0.2 0.3", "3 100 0 0 0"],
    )
    with pytest.warns(SeaframeWarning, match="member 1 tapers truly here, and in only 4 uniform steps"):
        model = read_mesh(saved("a.dat", text)).model()
    assert fem.mass(model) == approx(1000 * math.pi * 20 * (4 + 2 + 1) / 12 + 600)
    assert (model.masses[0].inertia, model.masses[0].offset) == ((9, 8, 7, 1, 2, 3), (0.1, 0.2, 0.3))


def test_a_rectangle_with_a_negative_wall_is_solid(saved):
    text = subdyn(NMembers=["1 7 3 1 1 1r 0"], NPropSetsRec=["1 2e11 8e10 7850 0.4 0.2 -1"])
    assert sway(read_mesh(saved("a.dat", text)).model()) == approx(1e4 * 20**3 / (3 * 2e11 * 0.2 * 0.4**3 / 12))


def test_a_rigid_link_has_the_mass_of_a_rod(saved):
    joints = [f"{n} {x} 0 {z} 1 0 0 0 0" for n, x, z in ((7, 0, 0), (3, 0, 20), (4, 6, 20))]
    model = read_mesh(saved("a.dat", subdyn(NJoints=joints, NMembers=["1 7 3 1 1 1c 0", "2 3 4 1 1 3 0"]))).model()
    (rod,) = model.masses
    assert model.rigid_links == [("3", "4")]
    assert (rod.mass, *rod.offset, *rod.inertia[:3]) == approx((1800, 3, 0, 0, 0, 5400, 5400))


@pytest.mark.parametrize(
    ("version", "member", "inertia_for_x"),
    [
        (3, "1 7 3 1 1 4 -1", 2e-5),
        (3, "1 7 3 1 1 4 1", 8e-5),
        (5, "1 7 3 1 1 4 90", 8e-5),
        (5, "1 7 3 1 1 1r 0", (0.2 * 0.4**3 - 0.18 * 0.38**3) / 12),
    ],
)
def test_other_sections_face_as_in_subdyn(saved, version, member, inertia_for_x):
    model = read_mesh(saved("a.dat", subdyn(version, NMembers=[member]))).model()
    assert sway(model) == approx(1e4 * 20**3 / (3 * 2e11 * inertia_for_x))


def test_an_equivalent_beam_keeps_a_shear_modulus_that_no_material_has(saved):
    text = subdyn(NMembers=["1 7 3 1 1 4 0"], NXPropSets=["1 2e11 1e10 7850 0.01 0.005 0.004 8e-5 2e-5 1e-4 3e-5"])
    model = read_mesh(saved("a.dat", text)).model()
    model.add_load(NodalLoad(node="3", moment=(0, 0, 100)))
    assert fem.static(model).displacement("3", "rz") == approx(100 * 20 / (1e10 * 3e-5))


@pytest.mark.parametrize("component", ["x", "y"])
def test_a_soil_file_couples_sway_and_rocking(saved, component):
    saved("soil 1.txt", SOIL)
    model = read_mesh(saved("a.dat", subdyn(NReact=['7 0 0 1 0 0 1 "soil 1.txt"']))).model()
    foot = np.array([1, 20]) @ np.linalg.solve([[5e8, -2e9], [-2e9, 1.4e10]], [1e4, 2e5])
    assert sway(model, component) == approx(1e4 * 20**3 / (3 * EI) + foot)


def test_a_soil_file_on_a_locked_joint_is_reported(saved):
    with pytest.warns(SeaframeWarning, match="absent.txt has no effect"):
        assert not read_mesh(saved("a.dat", subdyn(NReact=['7 1 1 1 1 1 1 "absent.txt"']))).springs


def test_material_sections_and_supports_can_be_replaced(saved, tube):
    mesh = read_mesh(saved("a.dat", subdyn()))
    sampled = mesh.model(material=Material(young=np.array([210e9, 105e9]), poisson=0.3, density=7850))
    assert sway(sampled) == approx(np.array([1, 2]) * 1e4 * 20**3 / (3 * EI))
    model = mesh.model({"circular_1": tube}, fixed=False)
    assert model.members["1"].section is tube and not model.supports


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (subdyn(NMembers=["1 7 3 1 1 2 0"]), "member 1 is a cable"),
        (subdyn(NMembers=["1 7 3 1 1 5 0"]), "spring element"),
        (subdyn(NJoints=["7 0 0 0 1 0 0 0 0", "3 0 0 20 3 1 0 0 0"]), "joint 3 is a revolute"),
        (subdyn(NJoints=["7 0 0 0", "7 0 0 20"]), "used twice"),
        (subdyn(NJoints=["7 0 0 0", "3 0 0 20,5"]), "decimal points"),
        (subdyn(NMembers=["1 7 4 1 1 1c 0"]), "no joint 4"),
        (subdyn(NMembers=["1 7 3 1 9 1c 0"]), "no number 9"),
        (subdyn(NPropSets=["1 2e11 8e10 7850 1 0.6"]), "line 31.*thickness"),
        (subdyn(NReact=['7 0 0 0 0 0 0 "absent.txt"']), "absent.txt"),
        (subdyn(NReact=['7 0 0 0 0 0 0 "heavy.txt"']), "soil mass"),
        (subdyn().replace("2 NJoints", "1 NJoints"), "NJoints is 1, but 2 rows"),
        (subdyn().replace("2 NJoints", "999999999 NJoints"), "limit"),
        (subdyn().replace("1 FEMMod", "2 FEMMod"), "FEMMod"),
        (subdyn().partition("0 NCmass")[0], "cut short"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_what_is_wrong_or_not_modelled_is_refused_by_name(saved, text, cause):
    saved("heavy.txt", SOIL + "1000 Mxx")
    with collect_warnings(), pytest.raises(InputError, match=cause):
        read_mesh(saved("a.dat", text))


def test_the_oc4_jacket_on_its_soil_springs(third_party, saved):
    """The frequencies are those of SubDyn 3.5.5."""
    text = third_party("subdyn/oc4_jacket_v5.dat").read_text()
    saved("OC4_Jacket_SD_SSI.txt", third_party("subdyn/OC4_Jacket_SD_SSI.txt").read_text())
    model = read_mesh(saved("a.dat", re.sub(r'(\s+1){6}(?=\s+"OC4)', " 0" * 6, text))).model()
    assert fem.modes(model, 3).frequencies == approx([1.891461, 1.893480, 3.341024], rel=0.01)


WORDS = [
    "",
    "0",
    "-1",
    "1",
    "2",
    "3",
    "4",
    "7",
    "1r",
    "0.5",
    "nan",
    "1e29",
    "1e-300",
    "1e999",
    "999999999",
    "x",
    '"',
    " " * 3000,
    "!",
    "NJoints",
]


@settings(max_examples=400, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(
    st.sampled_from(
        [subdyn(1), subdyn(3, NMembers=["1 7 3 1 1 4 1"]), subdyn(NReact=["7 0 0 1 0 0 1 soil"], NCmass=["3 1 1 1 1"])]
    ),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 14), st.sampled_from(WORDS)), max_size=3),
    st.booleans(),
)
def test_any_damage_gives_a_model_or_our_error(saved, damaged, text, edits, in_soil):
    saved("soil", damaged(SOIL, edits * in_soil))
    with collect_warnings(), contextlib.suppress(InputError):
        model = read_mesh(saved("a.dat", damaged(text, edits * (not in_soil)))).model()
        assert model.members and np.isfinite(list(model.nodes.values())).all()
