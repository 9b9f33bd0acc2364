import re

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_bvp

from seaframe.common import ConvergenceError, SeaframeWarning
from seaframe.elements import ApiClay, ApiSand, LinearSoil, Soil, TableSoil
from seaframe.fem import static
from seaframe.loads import NodalLoad

pytestmark = pytest.mark.filterwarnings("ignore:.*too coarsely")


def pile(parts, layers, force, *, length=40, support=("z", "rz"), scour=0.0, **options):
    model = parts.cantilever(base=(0, 0, -length), tip=(0, 0, 0), support=support, **{"divisions": 40} | options)
    model.soil = Soil(surface=0, layers=layers, scour=scour)
    model.add_load(NodalLoad("tip", force=force))
    return model


def test_hetenyis_pile_along_its_length(parts):
    result = static(pile(parts, [LinearSoil(top=0, bottom=80, modulus=2e7)], (0, 2e5, 0), length=80, divisions=80))
    along, wave = result.along("beam"), (2e7 / (4 * parts.bending)) ** 0.25
    angle = -wave * along.coordinates[:, 2]
    deflection = 2 * 2e5 * wave / 2e7 * np.exp(-angle) * np.cos(angle)
    assert along.displacement[:, 1] == approx(deflection, abs=1e-7)
    assert along.soil_reaction[:, 1] == approx(-2e7 * deflection, abs=2)
    assert np.abs(along.forces[:, 5]) == approx(np.abs(2e5 / wave * np.exp(-angle) * np.sin(angle)), abs=10)
    assert result.reaction("y") == approx(-2e5)
    assert result.reactions == approx(np.zeros((2, 6)), abs=1e-3)


def test_sand_against_a_boundary_value_solver(parts):
    sand = ApiSand(top=0, bottom=20, unit_weight=1e4, friction_angle=35, subgrade_modulus=2e7, loading="cyclic")

    def slopes(z, y):  # C1, C2 and C3 at 35°, as API RP 2GEO's formulas give them
        limit = 0.9 * 1e4 * np.minimum(2.9704 * z + 3.4192, 53.793)
        return np.array([y[1], y[2], y[3], -limit * z * np.tanh(2e7 * y[0] / limit) / parts.bending])

    depths = np.linspace(0, 20, 200)
    ends = lambda top, toe: [top[2], top[3] - 8e5 / parts.bending, toe[2], toe[3]]  # noqa: E731
    exact = solve_bvp(slopes, ends, depths, np.zeros((4, 200)), tol=1e-8, max_nodes=10_000)
    assert exact.success
    assert static(pile(parts, [sand], (8e5, 0, 0), length=20)).displacement("tip", "x") == approx(
        exact.y[0, 0], rel=1e-4
    )


def test_a_layer_boundary_between_nodes_converges_smoothly(parts):
    layers = [
        ApiClay(top=0, bottom=7.3, unit_weight=7e3, undrained_strength=1e4, strength_gradient=1.5e3, strain50=0.02),
        ApiSand(top=7.3, bottom=40, unit_weight=1e4, friction_angle=36, subgrade_modulus=3e7),
    ]
    results = [static(pile(parts, layers, (3e5, 0, 0), divisions=count)) for count in (15, 21, 30, 43, 200)]
    errors = np.abs(
        [result.displacement("tip", "x") / results[-1].displacement("tip", "x") - 1 for result in results[:-1]]
    )
    assert (errors < 2e-3 * (15 / np.array([15, 21, 30, 43])) ** 3).all()
    along = results[0].along("beam")
    assert list(along.soil_curves) == [
        "api_sand, static" if z < -7.3 else "api_clay, static" for z in along.coordinates[:, 2]
    ]


def test_a_pile_past_its_capacity(parts):
    """A free-headed pile in perfectly plastic soil carries (√2 - 1)·p·L."""
    plastic, capacity = [TableSoil(top=0, bottom=8, displacement=[0.002], resistance=[1e5])], (2**0.5 - 1) * 8e5
    with pytest.raises(ConvergenceError, match="load fraction") as caught:
        static(pile(parts, plastic, (capacity / 0.6, 0, 0), length=8))
    assert float(re.search(r"fraction of ([\d.]+)", str(caught.value))[1]) == approx(0.6, abs=0.005)
    with pytest.warns(SeaframeWarning, match="In 1 sample: the soil gives way"):
        result = static(pile(parts, plastic, (capacity * np.array([0.5, 1.02, 0.98]), 0, 0), length=8))
    assert list(result.usable) == list(np.isfinite(result.displacement("tip", "x"))) == [True, False, True]


def test_scour_is_a_lower_surface(parts):
    def sand(bottom):
        return [ApiSand(top=0, bottom=bottom, unit_weight=1e4, friction_angle=33, subgrade_modulus=2e7)]

    scoured, lowered = pile(parts, sand(40), (3e5, 0, 0), scour=2.4), pile(parts, sand(40), (3e5, 0, 0))
    lowered.soil = Soil(surface=-2.4, layers=sand(37.6))
    assert static(scoured).displacement("tip", "x") == approx(static(lowered).displacement("tip", "x"), rel=1e-9)


@pytest.mark.parametrize("reverse", [False, True])
def test_axial_springs_and_a_tip_that_only_pushes(parts, reverse):
    layer = LinearSoil(top=0, bottom=40, modulus=2e7, axial_modulus=1e7, tip_stiffness=3e8)
    result = static(pile(parts, [layer], (0, 0, np.array([-1e6, 1e6])), support=["rz"], reverse=reverse))
    rod = np.sqrt(1e7 * parts.young * parts.area)
    tanh, tip = np.tanh(40 * 1e7 / rod), np.array([3e8, 0]) / rod
    assert result.displacement("tip", "z") == approx([-1e6, 1e6] / (rod * (tip + tanh) / (1 + tip * tanh)), rel=2e-4)


@pytest.mark.parametrize(
    ("layer", "capacity"),
    [
        (
            ApiSand(
                top=0,
                bottom=30,
                unit_weight=1e4,
                friction_angle=33,
                subgrade_modulus=2e7,
                skin_friction=0.4,
                end_bearing=20,
                end_bearing_limit=3e6,
            ),
            np.pi * 0.4 * 1e4 * 200 + np.pi / 4 * 3e6,
        ),
        (  # su is a quarter of the effective stress, so α = 1
            ApiClay(
                top=0,
                bottom=30,
                unit_weight=8e3,
                undrained_strength=0,
                strength_gradient=2e3,
                strain50=0.01,
                axial=True,
            ),
            0.9 * np.pi * 2e3 * 200 + np.pi / 4 * 9 * 4e4,
        ),
    ],
)
def test_axial_capacity(parts, layer, capacity):
    with pytest.warns(SeaframeWarning, match="gives way"):
        result = static(pile(parts, [layer], (0, 0, -capacity * np.array([0.99, 1.03])), length=20, support=["rz"]))
    assert list(result.usable) == [True, False]


def test_warnings_about_the_mesh_and_the_layers(parts):
    with pytest.warns(SeaframeWarning) as caught:
        static(pile(parts, [LinearSoil(top=0, bottom=30, modulus=2e7)], (1e5, 0, 0), divisions=2))
    said = " ".join(str(item.message) for item in caught)
    assert "'beam' is cut too coarsely" in said and "below the last soil layer" in said
