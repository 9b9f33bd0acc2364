import numpy as np
import pytest
from numpy.testing import assert_allclose

from seaframe.common import SeaframeWarning
from seaframe.elements import Material, Tube
from seaframe.fem import Model, Response, find_joints, mass, modes, static, transient, with_flexible_joints
from seaframe.loads import LineLoad, NodalLoad, PointLoad

STEEL = Material(young=210e9, poisson=0.3, density=0)
CHORD, BRACE = Tube(diameter=1.0, thickness=1 / 30, material=STEEL), Tube(diameter=0.5, thickness=0.016, material=STEEL)
# OpenSees's ElasticTubularJoint for γ = 15 and β = 0.5, by angle: along the brace, and in the plane.
OPENSEES = {90: (1.273716e-9, 7.211371e-9), 60: (9.295326e-10, 6.050694e-9)}
OUT_OF_PLANE = 85.5 * 15**2.2 * np.exp(-3.85 / 2) / 210e9


def branch(angle=90, length=4.0, reverse=False, **options):
    """A brace in the plane x-z on a chord whose axis is held."""
    model = Model()
    tip = length * np.cos(np.radians(angle)), 0, length * np.sin(np.radians(angle))
    for name, point in {"left": (-4, 0, 0), "joint": (0, 0, 0), "right": (4, 0, 0), "tip": tip}.items():
        model.add_node(name, point)
    model.add_member("a", "left", "joint", CHORD)
    model.add_member("b", "joint", "right", CHORD)
    model.add_member("brace", *["joint", "tip"][:: 1 - 2 * reverse], BRACE, theory="euler", **options)
    model.fix("joint")
    return model


@pytest.mark.parametrize("options", [{}, {"reverse": True, "up": (1, 2, 0), "divisions": 3}])
def test_the_wall_is_in_series_with_the_brace(options):
    angle = np.array([90.0, 60.0])
    (axial, in_plane), sine, cosine = (
        np.transpose([OPENSEES[a] for a in angle]),
        *np.sin(np.radians([angle, 90 - angle])),
    )
    model, length = branch(angle, **options), 4 - 0.5 / sine
    model.add_load(NodalLoad("tip", force=(cosine, 0, sine), case="pull"))
    model.add_load(NodalLoad("tip", moment=(0, 1, 0), case="in"))
    model.add_load(NodalLoad("tip", force=(0, 1, 0), case="out"))
    flexible, bending = with_flexible_joints(with_flexible_joints(model)), 210e9 * BRACE.inertia_y
    pulled, bent, pushed = (static(flexible, factors={case: 1}) for case in ("pull", "in", "out"))
    assert_allclose(pulled.displacement("tip", "magnitude"), axial + length / (210e9 * BRACE.area), rtol=1e-6)
    assert_allclose(bent.displacement("tip", "ry"), in_plane + length / bending, rtol=1e-6)
    sway = OUT_OF_PLANE * sine**2.16 * length**2 + length**3 / (3 * bending)
    assert_allclose([pushed.displacement("tip", "y"), 2 * pushed.strain_energy()], [sway, sway])
    assert model.members["brace"].offsets is None
    assert_allclose(find_joints(flexible)["joint"].brace("brace").to_wall, 0, atol=1e-12)


def test_a_cracked_flexible_joint_in_modes_and_time():
    model = branch(divisions=2)
    model.add_mass("tip", 1e3)
    model.add_crack("brace", node="joint", stiffness=(1e8, 1e8), direction=(1, 0, 0))
    model.add_load(NodalLoad("tip", force=(0, 1e3, 0)))
    model = with_flexible_joints(model)
    sway = 3.5**3 / (3 * 210e9 * BRACE.inertia_y) + 3.5**2 * (1e-8 + np.array([OUT_OF_PLANE, OPENSEES[90][1]]))
    assert_allclose(modes(model, 2).frequencies, (1e3 * sway) ** -0.5 / (2 * np.pi), rtol=1e-6)
    asked = {"crack": Response("crack_energy", member="brace", node="joint")}
    in_time = transient(model, duration=0.01, step=0.001, responses=asked)["crack"]
    assert_allclose([static(model).crack_energy("brace", "joint"), in_time], 3.5e3**2 / 2e8, rtol=1e-6)


def test_taper_bands_and_loads_stay_where_they_are():
    model = branch(end_section=Tube(diameter=0.4, thickness=0.016, material=STEEL))
    model.add_corrosion(0.004, bottom=1, top=2)
    model.add_load(PointLoad("brace", distance=3, force=(10, 0, 0)))
    model.add_load(LineLoad("brace", force=(0, 0, 0), end_force=(0, 4, 0)))
    flexible = with_flexible_joints(model)
    heights = np.array([0.5, 0.99, 1.01, 1.99, 2.01, 4])
    section = flexible.members["brace"].section_along((heights - 0.5) / 3.5)
    assert_allclose(section.diameter, 0.5 - heights / 40 - 0.008 * (np.abs(heights - 1.5) < 0.5))
    assert_allclose([static(flexible).reaction(name) for name in ("ry", "y")], [-30, -(4**2 - 0.5**2) / 2])


@pytest.mark.filterwarnings("ignore:Fessler")
def test_the_chord_of_a_crossing_is_each_sample_s_own():
    walls = np.array([0.012, 0.02, 0.013])
    model = Model()
    model.add_node("centre", (0, 0, 0))
    for name, point in {"a": (5, 0, 0), "b": (-5, 0, 0), "c": (0, 0, 5), "d": (0, 0, -5)}.items():
        model.add_node(name, point)
        steel = Material(young=210e9, poisson=0.3, density=7850)
        model.add_member(
            name, "centre", name, Tube(diameter=0.5, thickness=0.016 if point[0] else walls, material=steel)
        )
    model.fix("a")
    model.add_load(NodalLoad("c", force=(1e3, 1e3, 0)))
    flexible = with_flexible_joints(model)
    alone = [static(with_flexible_joints(model.sample(index))).displacements for index in range(3)]
    assert_allclose(static(flexible).displacements, alone, atol=1e-12)
    thinner = np.minimum(walls, 0.016)
    assert_allclose(mass(model) - mass(flexible), 0.5 * 7850 * np.pi * thinner * (0.5 - thinner))


def test_what_the_formula_does_not_cover_is_named(parts):
    with pytest.warns(SeaframeWarning, match="the angle from 30 to 90.*'joint'"):
        with_flexible_joints(branch(20))
    with pytest.warns(SeaframeWarning, match="end inside their chords.*'brace'"):
        with_flexible_joints(branch(length=0.3))
    with pytest.warns(SeaframeWarning, match="changes nothing"):
        with_flexible_joints(parts.cantilever())
