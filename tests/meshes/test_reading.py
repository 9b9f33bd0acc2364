import contextlib
import math

import meshio
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from seaframe.common import InputError, SeaframeWarning
from seaframe.common.constants import COMPONENTS
from seaframe.common.errors import collect_warnings
from seaframe.elements import Tube
from seaframe.fem import mass, static
from seaframe.loads import NodalLoad
from seaframe.meshes import Mesh, read_mesh
from seaframe.meshes.mesh import Line

# A mast of 20 m whose lower half is in two groups. Its nodes are not numbered in order.
GMSH_22 = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
0 1 "pied scellé"
1 1 "lower"
1 2 "mast"
$EndPhysicalNames
$Nodes
4
10 0 0 0
30 0 0 20
20 0 0 10
40 0 0 5
$EndNodes
$Elements
7
1 15 2 1 1 10
2 15 2 7 3 30
3 1 2 1 1 10 40
4 1 2 2 1 10 40
5 1 2 1 1 40 20
6 1 2 2 1 40 20
7 1 2 2 2 20 30
$EndElements
"""
# The same, with a quadratic line, and with the point of an entity that has no group.
GMSH_41 = """$MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
3
0 1 "pied scellé"
1 1 "lower"
1 2 "mast"
$EndPhysicalNames
$Entities
3 2 0 0
1 0 0 0 1 1
2 0 0 10 0
3 0 0 20 1 7
1 0 0 0 0 0 10 2 1 2 2 1 -2
2 0 0 10 0 0 20 1 2 2 2 -3
$EndEntities
$Nodes
2 4 10 40
0 1 0 3
10
30
20
0 0 0
0 0 20
0 0 10
1 1 0 1
40
0 0 5
$EndNodes
$Elements
5 5 1 5
0 1 15 1
1 10
0 2 15 1
2 20
0 3 15 1
3 30
1 1 8 1
4 10 20 40
1 2 1 1
5 20 30
$EndElements
"""
ABAQUS = """*Heading
A mast, by hand
*Node, nset=Foot
10, 0., 0., 0.
*NODE
40, 0., 0., 5.
** a comment among the data
20, 0., , 1.D1
30, 0., 0., 20.
99, 1., 0., 0.
*Element, type=b32,
 elset=lower
1, 10, 40, 20
*Element, type=B33
2, 20, 30, 99
*Elset, elset=mast
LOWER, 2,
*Nset, nset=upper, generate
20, 30, 10
"""
LEGACY_VTK = """# vtk DataFile Version 3.0
a mast
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 5 double
0 0 0  0 0 5  0 0 10  0 0 20  0 0 15
CELLS 4 14
3 0 1 2
3 2 3 4
1 0
3 0 1 2
CELL_TYPES 4
4 21 1 5
CELL_DATA 4
SCALARS wall float
LOOKUP_TABLE default
0.02 0.02 0 0
SCALARS leg int
LOOKUP_TABLE default
4 5 6 7
"""
POINTS = np.array([[0, 0, 0], [0, 0, 10], [0, 0, 20], [0, 0, 10.0]])


def spans(mesh, group=None):
    lines = [mesh.members[name] for name in (mesh.member_groups[group] if group else mesh.members)]
    return sorted((mesh.nodes[line.start][2], mesh.nodes[line.end][2]) for line in lines)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("text", [GMSH_22, GMSH_41], ids=["2.2", "4.1"])
def test_gmsh_keeps_numbers_and_groups_and_doubles_nothing(saved, text, encoding):
    mesh = read_mesh(saved("a.msh", text.replace("\n", "\r\n"), encoding))
    assert list(mesh.members) == ["10-40", "40-20", "20-30"]
    assert spans(mesh, "mast") == [(0, 5), (5, 10), (10, 20)] and spans(mesh, "lower") == [(0, 5), (5, 10)]
    assert (mesh.groups["pied scellé"], mesh.groups["point_7"]) == (["10"], ["30"])


def test_abaqus_as_people_write_it(saved):
    mesh = read_mesh(saved("a.inp", ABAQUS))
    assert list(mesh.members) == ["1a", "1b", "2"] and "99" not in mesh.nodes
    assert spans(mesh, "mast") == [(0, 5), (5, 10), (10, 20)]
    assert (mesh.groups["Foot"], mesh.groups["upper"]) == (["10"], ["20", "30"])


def test_abaqus_instances_are_moved_then_turned(saved):
    saved("part.inp", ABAQUS)
    text = """*Part, name=M\n*Include, input=part.inp\n*End Part\n*Assembly, name=A
*Instance, name=up, part=M\n*End Instance
*Instance, name=arm, part=m\n0., 0., 20.\n0., 0., 20., 0., 1., 20., 90.\n*End Instance
*Nset, nset=tip, instance=arm\n30\n*End Assembly\n*Boundary\nFoot, 1, 6\n"""
    with pytest.warns(SeaframeWarning, match=r"\*BOUNDARY"):
        mesh = read_mesh(saved("a.inp", text), merge=True)
    assert mesh.nodes[mesh.groups["tip"][0]] == approx((20, 0, 20))
    assert mesh.members["arm.1a"].start == "up.30" and mesh.groups["up.Foot"] == ["up.10"]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.inp", ABAQUS + "*Ngen\n10, 20", r"line 20, \*NGEN"),
        ("a.inp", ABAQUS.replace("2, 20, 30, 99", "2, 20, 31"), "node 31"),
        ("a.inp", ABAQUS.replace("1, 10, 40, 20", "1, 10, 40"), "has 2 nodes"),
        ("a.inp", "*Include, input=a.inp", "includes itself"),
        ("a.inp", ABAQUS.replace("20, 30, 10", "1, 2000000000"), "too long"),
        ("a.msh", GMSH_22.replace("2 20 30", "2 20 31"), "not defined"),
        ("a.msh", GMSH_22.replace("2 20 30", "2 20"), "7 1 2 2 2 20"),
        ("a.msh", GMSH_22.replace("30 0 0 20", "30 0 0 nan"), "node 30"),
        ("a.msh", GMSH_41[:-20], "cut short"),
        ("a.msh", "nothing", "cannot be read as gmsh"),
        ("a.vtu", "<VTKFile", "VTK cannot read it"),
        ("a.vtk", LEGACY_VTK[:-5], "VTK cannot read it"),
        ("a.step", "ISO-10303-21;", "'.step'"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_mesh_is_refused_quietly(saved, capsys, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read_mesh(saved(name, text))
    assert tuple(capsys.readouterr()) == ("", "")


@pytest.mark.parametrize(
    ("name", "file_format", "key", "group"),
    [
        ("a.vtu", "vtu", "section", "section_2"),
        ("a.mesh", "medit", "medit:ref", "ref_2"),
        ("a.bdf", "nastran", "nastran:ref", "ref_2"),
        ("a.msh", "gmsh22", "gmsh:physical", "curve_2"),
    ],
)
def test_whole_numbers_on_cells_are_groups(tmp_path, name, file_format, key, group):
    meshio.Mesh(POINTS[:3], [("line", [[0, 1], [1, 2]])], cell_data={key: [[1, 2]]}).write(tmp_path / name, file_format)
    mesh = read_mesh(tmp_path / name, scale=0.001)
    assert spans(mesh) == approx(np.array([(0, 0.01), (0.01, 0.02)])) and mesh.members[group].start == "2"


def test_vtk_keeps_polylines_curves_and_vertices_and_names_the_rest(saved):
    with collect_warnings() as log:
        mesh = read_mesh(saved("a.vtk", LEGACY_VTK, "utf-8-sig"))
    assert spans(mesh, "leg_4") == [(0, 5), (5, 10)] and spans(mesh, "leg_5") == [(10, 15), (15, 20)]
    assert mesh.groups["leg_6"] == ["1"]
    fields, cells = log.sentences()
    assert fields.endswith("These are not: wall.") and cells.endswith("1 triangle.")


def test_a_mesh_brings_all_that_a_file_may_hold(tube):
    line = Line("a", "b", tube, flooded=True, extra_mass=100, buckling={"length_factor": 0.8})
    nodes, push = {"a": (0, 0, 0), "b": (0, 0, 10)}, NodalLoad("b", force=(5, 0, 0), case="7")
    mesh = Mesh("a", nodes, {"leg": line}, {}, {}, supports={"a": COMPONENTS}, loads=[push])
    model = mesh.model(member_groups={"low": mesh.select_members(top=1, crossing=True)})
    assert model.members["leg"].flooded and model.members["leg"].length_factor == 0.8
    assert model.member_groups == {"low": ("leg",)} and mass(model) == approx(10 * (7850 * tube.area + 100))
    assert static(model, factors={"7": 2}).reaction("x") == approx(-10)


ASSEMBLY = """*Part, name=Pile
*Node\n1, 0, 0, 0\n2, 0, 0, 10\n3, 0, 5, 0
*Elset, elset=Shaft\n1
*Element, type=B31\n1, 1, 2, 3
*Nset, nset=Set-1\n1, 2
*Nset, nset=Head\n2
*End Part
*Assembly, name=Rig
*Instance, name=Left, part=Pile\n*End Instance
*Instance, name=Right, part=PILE\n4, 0, 0\n*End Instance
*Element, type=B31, elset=Cap\n1, left.2, Right.2
*Nset, nset=SET-1, instance=RIGHT\n1
*Nset, nset=One\nRig.Left.head
*Nset, nset=Other, instance=Right\nHead
*Nset, nset=Along, elset=Left.Shaft
*End Assembly
"""


def test_abaqus_sets_keep_their_scope(saved):
    mesh = read_mesh(saved("a.inp", ASSEMBLY))
    assert [mesh.groups[name] for name in ("SET-1", "One", "Other")] == [["Right.1"], ["Left.2"], ["Right.2"]]
    assert mesh.groups["Along"] == mesh.groups["Left.Set-1"] == ["Left.1", "Left.2"] and "Set-1" not in mesh.groups
    assert mesh.groups["Head"] == mesh.groups["Cap"] == ["Left.2", "Right.2"]
    assert mesh.member_groups["Shaft"] == ["Left.1", "Right.1"] and mesh.members["Right.1"].up == [-50, 0, 0]
    twin = ASSEMBLY.partition("*Assembly")[0].replace("Pile", "Twin") + ASSEMBLY.replace("PILE", "Twin")
    with pytest.warns(SeaframeWarning, match="several parts have a set"):
        read_mesh(saved("a.inp", twin))
    for text, cause in [
        (ASSEMBLY.replace("instance=RIGHT", "instance=Rite"), "RITE is missing"),
        (ASSEMBLY.partition("*End Instance")[0], "cut short"),
        ("*System\n1, 0, 0\n" + ASSEMBLY, "moves nodes"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_mesh(saved("a.inp", text))


def test_coincident_nodes_are_reported_or_merged(tmp_path):
    meshio.Mesh(POINTS, [("line", [[0, 1], [3, 2]])]).write(tmp_path / "a.mesh")
    with pytest.warns(SeaframeWarning, match="4 on 2.*`merge`"):
        assert len(read_mesh(tmp_path / "a.mesh").nodes) == 4
    assert read_mesh(tmp_path / "a.mesh", merge=0.01).members["4-3"].start == "2"


def test_cells_that_are_not_lines_are_reported(tmp_path):
    meshio.Mesh(POINTS, [("line", [[0, 1]]), ("triangle", [[0, 1, 2]])]).write(tmp_path / "a.mesh")
    with pytest.warns(SeaframeWarning, match="1 triangle|loses 1 nodes"):
        assert list(read_mesh(tmp_path / "a.mesh").nodes) == ["1", "2"]
    meshio.Mesh(POINTS, [("triangle", [[0, 1, 2]])]).write(tmp_path / "a.mesh")
    with pytest.raises(InputError, match="no line cells, only 1 triangle"):
        read_mesh(tmp_path / "a.mesh")


def test_sections_go_by_group_and_the_inner_one_wins(saved, tube, steel):
    mesh, thick = read_mesh(saved("a.msh", GMSH_22)), Tube(diameter=1, thickness=np.array([0.03, 0.04]), material=steel)
    model = mesh.model({"lower": thick, "all": tube}, flooded=["20-30"], up={"mast": (0, 1, 0)}, divisions=3)
    assert [member.section for member in model.members.values()] == [thick, thick, tube]
    assert [member.flooded for member in model.members.values()] == [False, False, True]
    assert model.samples == 2 and model.axes("10-40")[2] == approx([0, 1, 0])
    for sections, cause in [
        ({"lower": tube}, "1 of 3 members have no section.*'mast'"),
        ({"mast": tube, "all": thick}, "in both"),
        ({"lowr": tube}, "Did you mean 'lower'"),
    ]:
        with pytest.raises(InputError, match=cause):
            mesh.model(sections)


def test_the_abaqus_frame_that_meshio_misreads(third_party):
    with pytest.warns(SeaframeWarning, match="NORMAL"):
        mesh = read_mesh(third_party("meshes/abaqus_frame.inp"))
    assert sum(math.dist(mesh.nodes[line.start], mesh.nodes[line.end]) for line in mesh.members.values()) == approx(4)


WORDS = [
    "",
    "0",
    "-1",
    "1",
    "3",
    "10,",
    "20",
    "1.5",
    "nan",
    "1e999",
    "99999999999",
    "x",
    "é",
    '"',
    "*",
    "$",
    "*Part,name=a",
]


@settings(max_examples=200, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(
    st.sampled_from([("a.msh", GMSH_22), ("a.msh", GMSH_41), ("a.inp", ABAQUS), ("a.inp", ASSEMBLY)]),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 14), st.sampled_from(WORDS)), max_size=3),
)
def test_any_damage_gives_a_model_or_our_error(saved, damaged, tube, file, edits):
    with collect_warnings(), contextlib.suppress(InputError):
        model = read_mesh(saved(file[0], damaged(file[1], edits))).model({"all": tube})
        assert np.isfinite(list(model.nodes.values())).all()
