"""One member against closed forms: limit loads, interaction curves, the elastica and columns."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ellipe, ellipk

from seaframe.elements import GeneralSection, Material, Rectangle, Tube
from seaframe.fem import static
from seaframe.loads import Gravity, LineLoad, NodalLoad, PointLoad

pytestmark = pytest.mark.filterwarnings("ignore:.*still rising")
ROLLER = ["y", "z"]
SLIDING = ["y", "z", "rx", "ry", "rz"]


def test_a_cantilever_yields_and_forms_a_hinge_at_its_two_moments(works):
    result = works.push(works.bar((10, 0, 0), works.rigid_tube(), force=(0, 0, -1)), 1e-3)
    assert result.collapse_factor == pytest.approx(works.plastic / 10, rel=1e-3)
    assert result.first_yield == pytest.approx(works.elastic / 10, rel=1e-3)
    assert [(event.member, event.kind) for event in result.path().events] == [("bar", "yields")]


@pytest.mark.parametrize(
    ("base", "end", "factor", "tolerance"),
    [(["x", "y", "z", "rx"], ROLLER, 8, 2e-3), ("fixed", SLIDING, 16, 2e-3), ("fixed", ROLLER, 6 + 32**0.5, 5e-3)],
)
def test_limit_loads_under_a_line_load(works, base, end, factor, tolerance):
    """The propped cantilever's hinge lies between two stations."""
    model = works.bar((10, 0, 0), works.rigid_tube(), base, end)
    model.add_load(LineLoad("bar", (0, 0, -1), case="live"))
    assert works.limit_load(model) == pytest.approx(factor * works.plastic / 100, rel=tolerance)


def test_a_hinge_forms_under_a_point_load_wherever_it_is(works):
    distance = np.array([2.2, 3.4, 5.0, 7.1])
    model = works.bar((10, 0, 0), works.rigid_tube(), "fixed", SLIDING)
    model.add_load(PointLoad("bar", distance, (0, 0, -1), case="live"))
    assert works.limit_load(model) == pytest.approx(2 * works.plastic * 10 / (distance * (10 - distance)), rel=2e-3)


def test_released_ends_make_a_simple_beam(works):
    model = works.bar((10, 0, 0), works.rigid_tube(), "fixed", "fixed", releases={"start": ["ry"], "end": ["x", "ry"]})
    model.add_load(LineLoad("bar", (0, 0, -1), case="live"))
    assert works.limit_load(model) == pytest.approx(8 * works.plastic / 100, rel=2e-3)


def bent_under_axial_force(works, section, axial, moment):
    model = works.bar((2, 0, 0), section, force=(0, 0, 0), moment=moment)
    model.add_load(NodalLoad("tip", force=(axial, 0, 0), case="dead"))
    return works.limit_load(model, 2e-3, hold={"dead": 1.0})


def test_the_interaction_curve_of_a_tube_about_any_axis(works):
    share, angle = np.array([-0.9, -0.6, -0.3, 0.0, 0.2, 0.5, 0.8]), np.radians([0, 10, 25, 45, 70, 90, 200])
    found = bent_under_axial_force(works, works.rigid_tube(), share * works.squash, (0, np.cos(angle), np.sin(angle)))
    assert found / works.plastic == pytest.approx(np.cos(np.pi / 2 * share), abs=0.009)


def test_the_interaction_curve_of_a_rectangle(works):
    section, share = Rectangle(width=0.1, height=0.3, material=works.stiff()), np.array([0.0, 0.3, -0.5, 0.75])
    squash = works.strength * 0.03
    for moment, depth in (((0, 1, 0), 0.3), ((0, 0, 1), 0.1)):
        found = bent_under_axial_force(works, section, share * squash, moment)
        assert found / (squash * depth / 4) == pytest.approx(1 - share**2, abs=0.015)


def test_a_rectangle_in_biaxial_bending(works):
    """With the neutral axis on a diagonal, both moments are two thirds of their plastic ones."""
    section, plastic = Rectangle(width=0.1, height=0.3, material=works.stiff()), works.strength * 0.03 / 4
    assert bent_under_axial_force(works, section, 0.0, (0, 0.3 * plastic, 0.1 * plastic)) == pytest.approx(
        2 / 3, rel=0.015
    )


def test_a_general_section_has_its_plastic_moduli(works):
    sizes = {"area": 149e-4, "inertia_y": 25170e-8, "inertia_z": 8563e-8, "torsion": 185e-8}  # HE 300 B
    section = GeneralSection(**sizes, plastic_modulus_y=1869e-6, plastic_modulus_z=870e-6, material=works.stiff())
    assert bent_under_axial_force(works, section, 0.0, (0, 1, 0)) == pytest.approx(works.strength * 1869e-6, rel=2e-3)
    assert bent_under_axial_force(works, section, 0.0, (0, 0, 1)) == pytest.approx(works.strength * 870e-6, rel=2e-3)
    half = bent_under_axial_force(works, section, works.strength * 149e-4 / 2, (0, 1, 0))
    assert half / (works.strength * 1869e-6) == pytest.approx(0.5 / (1 - 0.5 * 0.235), rel=0.02)  # EN 1993-1-1, 6.2.9.1


def test_a_tapered_tower_fails_where_its_moment_is_nearest_its_strength(works):
    model = works.bar((0, 0, 40), works.rigid_tube(2.0, 0.04), force=(1, 0, 0), end_section=works.rigid_tube(0.6, 0.03))

    def load(height):
        diameter, wall = 2.0 - 1.4 * height / 40, 0.04 - 0.01 * height / 40
        return works.strength * (diameter**3 - (diameter - 2 * wall) ** 3) / 6 / (40 - height)

    weakest = minimize_scalar(load, bounds=(0, 39))
    assert 5 < weakest.x < 35
    assert works.limit_load(model, 5e-3, local_buckling=False) == pytest.approx(weakest.fun, rel=3e-3)


UNYIELDING = Material(young=210e9, poisson=0.3, density=7850.0, yield_strength=1e12)
WIRE = Tube(diameter=0.05, thickness=0.005, material=UNYIELDING)


def test_the_elastica(works):
    """A straight cantilever leaves its bifurcation, and bends until its tip has turned by 120°."""
    square = np.sin(np.radians([30, 60, 90, 120]) / 2) ** 2
    across, down = 20 * np.sqrt(square) / ellipk(square), 20 * (1 - ellipe(square) / ellipk(square))
    model = works.bar((0, 0, 10), WIRE, force=(0, 0, -1), divisions=6)
    found = works.push(model, np.hypot(across, down), imperfection=0.0, local_buckling=False).collapse_factor
    assert found == pytest.approx(210e9 * WIRE.inertia_y * ellipk(square) ** 2 / 100, rel=3e-3)


@pytest.mark.parametrize(("support", "length_factor"), [([], 1.0), (["rx", "ry"], 0.5)])
def test_one_straight_element_buckles_at_eulers_load(works, support, length_factor):
    model = works.column(10, WIRE, theory="euler")
    for node in ("base", "tip"):
        model.fix(node, support)
    euler = np.pi**2 * 210e9 * WIRE.inertia_y / (10 * length_factor) ** 2
    assert works.limit_load(model, 2e-3, local_buckling=False) == pytest.approx(euler, rel=0.01)


def test_a_mast_buckles_under_its_own_weight_at_greenhills_load(works):
    model = works.bar((0, 0, 10), WIRE)
    model.add_load(Gravity(case="live"))
    greenhill = 7.837 * 210e9 * WIRE.inertia_y / (1000 * 7850 * 9.80665 * WIRE.area)
    assert greenhill > (found := works.limit_load(model, 0.3, local_buckling=False)) > 0.965 * greenhill, found


def column_strength(works, length):
    """By shooting from the middle of the column, on the moment and curvature of a wall in 60 × 2 fibres."""
    around = (np.arange(60) + 0.5) * np.pi / 60
    radii = 0.29 + 0.01 / 3**0.5 * np.array([[-1], [1]])
    y, area = (radii * np.cos(around)).ravel(), np.repeat(radii * 0.02 * np.pi / 60, 60)
    curvatures = np.append(0, np.geomspace(1e-5, 0.1, 300))[:, None]

    def stress(strain):
        return np.clip(works.young * (strain + curvatures * y), -works.strength, works.strength)

    def longest(load):
        low, high = np.full_like(curvatures, -0.1), np.full_like(curvatures, 0.1)
        for _ in range(35):
            more = (stress((low + high) / 2) @ area < load)[:, None]
            low, high = np.where(more, (low + high) / 2, low), np.where(more, high, (low + high) / 2)
        moments = stress(low) @ (area * y)
        middle = np.linspace(0.02, 0.98, 60) * moments[-1] / load

        def slopes(x, state):
            bow = 0.0015 * np.pi**2 / length * np.cos(np.pi * x / length)
            return np.append(state[60:], -np.interp(load * state[:60], moments, curvatures[:, 0]) - bow)

        return solve_ivp(slopes, (0, length / 2), np.append(middle, 0 * middle), rtol=1e-5).y[:60, -1].max()

    return brentq(longest, 0.1 * works.squash, 0.99 * works.squash, rtol=1e-3)


def test_a_column_curve(works):
    slenderness = np.array([0.4, 0.8, 1.0, 1.3, 2.0])
    length = slenderness * np.pi * np.sqrt(works.young * works.inertia / works.squash)
    result = works.push(works.column(length, theory="euler"), 0.006 * length)
    assert result.collapse_factor == pytest.approx([column_strength(works, each) for each in length], rel=0.01)

    euler, bow = works.squash / slenderness**2, 0.0015 * length * works.squash / works.elastic
    middle = (works.squash + (1 + bow) * euler) / 2
    assert result.first_yield == pytest.approx(middle - np.sqrt(middle**2 - works.squash * euler), rel=5e-3)  # Perry


def test_a_buckled_column_sheds_load_along_its_hinge(works):
    path = works.push(works.column(15.68), 0.6).path()
    assert [event.kind for event in path.events] == ["yields", "buckles"]
    load, (fractions, moved) = path.factor[-1], path.shape("bar")
    arm = np.hypot(*moved[np.argmin(abs(fractions - 0.5)), :2]) + 0.0015 * 15.68
    assert load < 0.2 * path.collapse_factor
    assert load * arm == pytest.approx(works.plastic * np.cos(np.pi / 2 * load / works.squash), rel=0.015)


def test_a_member_that_has_yielded_unloads_elastically(works):
    """Pushed back, it has its elastic stiffness until its outer fibre has swung through twice the yield strength."""
    model = works.bar((10, 0, 0), works.rigid_tube(), force=(0, 0, 1), theory="euler")
    model.add_load(NodalLoad("tip", force=(0, 0, -0.097 * works.plastic), case="dead"))
    path = works.push(model, 1e-3, hold={"dead": 1.0}).path()
    moved, elastic = path.node_displacement("tip", "z"), path.factor < 0.19 * works.elastic
    flexibility = 1000 / (3e15 * works.inertia)
    assert moved[0] < -1.05 * 0.097 * works.plastic * flexibility and elastic.sum() > 3
    assert (moved - moved[0])[elastic] == pytest.approx(path.factor[elastic] * flexibility, rel=2e-3)
    assert path.collapse_factor == pytest.approx(0.197 * works.plastic, rel=1e-3)


def test_under_small_loads_it_is_the_elastic_beam(works):
    """With all that a member can hold: a taper, shear, offsets, a dent, corrosion, a crack, a release and a spring."""
    wider, offsets = (
        Tube(diameter=0.8, thickness=0.03, material=works.steel),
        {"start": (0, 0.3, 0.2), "end": (0.4, 0, 0)},
    )
    model = works.bar(
        (6, 2, 5), wider, force=(30, -20, 10), moment=(50, 40, -60), end_section=works.tube, offsets=offsets
    )
    model.add_node("far", (6, 9, 5))
    model.add_member("stay", "tip", "far", works.tube, releases={"end": ["ry"]})
    model.fix("far", ["x", "rx", "ry", "rz"])
    model.add_spring("far", y=1e7, z=1e6)
    model.add_corrosion(0.005, bottom=1.0, top=2.2)
    model.add_damage("stay", dent=0.05, distance=2.0)
    model.add_crack("bar", node="base", half_angle=50, direction=(0, 1, 0))
    model.add_mass("tip", 3.0, offset=(0, 1, 2))
    model.add_load(LineLoad("stay", (4, 1, -5), (0, 2, 6), case="live"))
    model.add_load(PointLoad("bar", 3.0, (5, 20, -30), (9, 8, 7), case="live"))
    model.add_load(Gravity(case="weight"))
    factors = {"live": 1.0, "weight": 1e-3}
    path, linear = works.push(model, 1e-4, push=factors, imperfection=0.0).path(), static(model, factors=factors)
    for component in ("x", "y", "z", "rx", "ry", "rz"):
        expected = path.factor[-1] * linear.displacement("tip", component)
        assert path.node_displacement("tip", component)[-1] == pytest.approx(expected, rel=2e-3, abs=1e-8)


def test_a_weight_on_a_rigid_arm_topples_a_spring(works):
    """A rigid post of height h on a rotational spring k is unstable under k / h."""
    model = works.bar((1, 0, 0), works.rigid_tube(), ["x", "y", "z", "ry", "rz"])
    model.add_spring("base", rx=1e5)
    model.add_mass("tip", 1.0, offset=(0, 1e-6, 5))
    model.add_load(Gravity(case="live"))
    model.add_node("top", (1, 0, 5))
    model.add_rigid_link("tip", "top")
    model.fix("tip", "z")
    assert works.limit_load(model, 0.2) == pytest.approx(1e5 / 5 / 9.80665, rel=2e-3)
