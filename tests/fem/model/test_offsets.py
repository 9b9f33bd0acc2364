"""Offsets at members' ends, against closed forms and against nodes on rigid links."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seaframe.common import InputError
from seaframe.elements import LinearSoil, Soil
from seaframe.fem import Model, Response, buckling, mass, modes, static, transient
from seaframe.loads import Airy, Buoyancy, Gravity, NodalLoad, PointLoad, Sea, Step
from seaframe.meshes import to_meshio


def test_a_cantilever_with_an_arm_at_each_end(parts):
    arm = np.array([0.0, 1.0, 2.5])
    model = parts.cantilever(offsets={"start": (0, 0, 1.5), "end": (0, 0, -arm)})
    model.add_load(NodalLoad("tip", force=(1e4, 0, 0)))
    result, length = static(model), 18.5 - arm
    sway = 1e4 * (length**3 / 3 + arm * length**2 + arm**2 * length) / parts.bending
    assert_allclose(result.displacement("tip", "x"), sway)
    assert_allclose(np.abs(result.member_force("beam", "base", "ry")), 1e4 * 18.5)
    assert_allclose(result.reaction("ry", "base"), -1e4 * 20)
    assert_allclose(mass(model), parts.density * parts.area * length)
    assert_allclose(result.along("beam").coordinates[:, -1, 2], 20 - arm)
    assert_allclose(model.end_points("beam")[1][2], 20 - arm)


def test_an_arm_lowers_the_buckling_load(parts):
    """A column with a rigid extension a buckles where kL tan(kL) = L / a: kL = 1.31384 for L / a = 5."""
    model = parts.cantilever(tip=(0, 0, 24), offsets={"end": (0, 0, -4)}, divisions=8)
    model.add_load(NodalLoad("tip", force=(0, 0, -1)))
    assert buckling(model).factor(1) == pytest.approx(parts.bending * (1.31384 / 20) ** 2, rel=1e-4)


def portal(parts, linked):
    """A pile, and a cracked, hinged strut whose ends are off their nodes: by offsets, or by nodes on rigid links."""
    nodes = {"toe": (0, 0, -40), "top": (0, 0, 6), "anchor": (12, 3, -20)}
    arms = {"start": np.array([0.4, -0.3, 0.8]), "end": np.array([0.6, 0.2, -1.1])}
    model = Model()
    for name, point in nodes.items():
        model.add_node(name, point)
    model.add_member("pile", "toe", "top", parts.tube, divisions=24)
    ends, options = ["anchor", "top"], {"divisions": 4, "releases": {"start": ["ry"]}}
    if linked:
        for node, arm in zip(ends, arms.values(), strict=True):
            model.add_node(f"{node}'", nodes[node] + arm)
            model.add_rigid_link(node, f"{node}'")
        ends = [f"{node}'" for node in ends]
    model.add_member("strut", *ends, parts.tube, **options, offsets=None if linked else arms)
    model.add_crack("strut", node=ends[1], half_angle=40, direction=(0, 1, 0))
    model.fix("anchor")
    model.fix("toe", ["z", "rz"])
    model.add_mass("top", 4e4)
    model.soil = Soil(surface=-20, layers=[LinearSoil(top=0, bottom=30, modulus=2e7)])
    model.sea = Sea(depth=20, drag=1.0, inertia=2.0, wave=Airy(height=6, period=9, heading=40))
    for load in (Gravity(), Buoyancy(), PointLoad("strut", distance=7, force=(0, 3e4, 0))):
        model.add_load(load)
    return model


def answers(model):
    result, at = static(model, second_order=True), model.members["strut"].nodes[1]
    yield from (result.displacements[:3], result.along("strut").forces, result.stress(), result.reaction("ry"))
    yield from (result.crack_energy("strut", at), modes(model, 3).frequencies, buckling(model).factor(1))
    model.add_load(NodalLoad("top", force=(0, 2e4, 0), time=Step()))
    asked = {"stress": Response("stress", member="strut"), "moment": Response("reaction", "anchor", "rx")}
    motion = transient(model, duration=0.5, step=0.02, responses=asked)
    yield from (motion[name] for name in asked)


@pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
def test_offsets_are_rigid_links_in_every_analysis(parts):
    for found, expected in zip(answers(portal(parts, False)), answers(portal(parts, True)), strict=True):
        assert_allclose(found, expected, rtol=1e-6, atol=1e-7 * np.abs(expected).max())


def test_a_mesh_has_the_true_ends(parts):
    mesh = to_meshio(parts.cantilever(offsets={"end": (1, 0, 0)}))
    assert_allclose(mesh.points[mesh.cells[0].data[0]], [[0, 0, 0], [1, 0, 20]])


def test_offsets_that_make_no_sense_are_refused(parts):
    with pytest.raises(InputError, match="offsets must look like"):
        parts.cantilever(offsets=(0, 0, 1))
    with pytest.raises(InputError, match="has no length"):
        static(parts.cantilever(offsets={"end": (0, 0, -20)}))
    with pytest.raises(InputError, match="within the length"):
        parts.cantilever(offsets={"end": (0, 0, -5)}).add_load(PointLoad("beam", distance=18, force=(1, 0, 0)))
