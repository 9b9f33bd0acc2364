"""Damping and ties that a file holds, and a model does not, are named."""

import pytest

from seaframe.common.errors import collect_warnings
from seaframe.meshes import read_mesh

SUBDYN = """SubDyn
1 FEMMod
1 NDiv
{} JDampings - in percent
{} GuyanDampMod - none, Rayleigh or a matrix
3 NJoints
JointID X Y Z
(-)
1 0 0 0
2 0 0 20
3 5 0 20
1 NReact
RJointID
(-)
1 1 1 1 1 1 1
{} NInterf
IJointID
(-)
{}
2 NMembers
MemberID
(-)
1 1 2 1 1
2 1 3 1 1
1 NPropSets
PropSetID
(-)
1 2.1e11 8.0769e10 7850 1.0 0.02
0 NCmass
CMJointID
(-)
"""
DECK = "GRID,1,,0.,0.,0.\nGRID,2,,0.,0.,9.\nGRID,3,,0.,0.,20.\nPBAR,1,1,.1,.01,.01,.02\nCBAR,1,1,1,2,1.,0.,0.\n"
STEEL, TIED = "MAT1,1,2.1+11,,.3,7850.", "2 1 1 1 1 1 1"


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (SUBDYN.format(0, 0, 1, TIED), None),
        (SUBDYN.format("0.5, 1", 0, 1, TIED), "JDampings"),
        (SUBDYN.format(0, 1, 1, TIED), "GuyanDampMod"),
        (SUBDYN.format(0, 0, 2, f"{TIED}\n3{TIED[1:]}"), "interface joints 2, 3"),
        (f"{DECK}{STEEL}\nCBAR,2,1,2,3,1.,0.,0.\n", None),
        (f"{DECK}{STEEL},,,.04\nCBAR,2,1,2,3,1.,0.,0.\n", "MAT1 1"),
        (f"{DECK}{STEEL}\nCBAR,2,1,2,3,1.,0.,0.\nPARAM,G,.04\n", "PARAM G"),
        (f"{DECK}{STEEL}\nCBAR,1,1,2,3,1.,0.,0.\n", "CBAR 1"),
    ],
)
def test_it_is_named(tmp_path, text, named):
    (tmp_path / "frame.dat").write_text(text)
    with collect_warnings() as log:
        read_mesh(tmp_path / "frame.dat")
    assert [named in sentence for sentence in log.sentences()] == [True] * bool(named)
