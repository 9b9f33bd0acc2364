import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from seaframe.common import GRAVITY, InputError, SeaframeWarning
from seaframe.elements import Material, Tube
from seaframe.fem import Model, buckling, modes
from seaframe.loads import Gravity, NodalLoad, Sea


@pytest.mark.parametrize("divisions", [20, 200])
def test_repeated_and_rigid_body_modes(parts, divisions):
    assert modes(parts.cantilever(divisions=divisions), 2).frequencies == approx([2.5076] * 2, rel=5e-5)
    with pytest.warns(SeaframeWarning, match="first modes have no frequency"):
        free = modes(parts.cantilever(divisions=divisions, support=None), 8)
    assert list(free.frequencies[:6]) == [0] * 6
    assert free.frequencies[6:] == approx([15.956] * 2, rel=5e-5)
    assert np.isfinite(free.shapes).all()
    assert free.effective_mass[:6, :3].sum(axis=0) == approx([20 * parts.area * parts.density] * 3, rel=1e-6)


def test_many_identical_columns_give_every_copy_of_their_mode(parts):
    model = Model()
    for column in range(5):
        model.add_node(f"base{column}", (5 * column, 0, 0))
        model.add_node(f"tip{column}", (5 * column, 0, 20))
        model.add_member(f"c{column}", f"base{column}", f"tip{column}", parts.tube, divisions=20, theory="euler")
        model.fix(f"base{column}")
    assert modes(model, 11).frequencies == approx([2.5076] * 10 + [2.5076 * 6.26689], rel=5e-5)


@pytest.mark.filterwarnings("ignore:.*too coarsely")
@pytest.mark.parametrize(("lumped", "order"), [(False, 4), (True, 2)])
def test_order_of_convergence_in_space(parts, lumped, order):
    root = brentq(lambda x: 1 + np.cos(x) * np.cosh(x), 1, 3, xtol=1e-15)
    exact = root**2 / (800 * np.pi) * np.sqrt(parts.bending / (parts.density * parts.area))
    counts = [4, 8, 16]
    errors = [abs(modes(parts.cantilever(divisions=n), 1, lumped=lumped).frequency(1) - exact) for n in counts]
    assert -np.polyfit(np.log(counts), np.log(errors), 1)[0] == approx(order, abs=0.1)


def test_timoshenko_beam_on_two_supports(parts):
    model = parts.cantilever(tip=(0, 0, 5), support=["x", "y", "z", "rz"], theory="timoshenko", divisions=40)
    model.fix("tip", ["x", "y"])
    k, shear = np.pi / 5, parts.tube.shear_area_y * parts.young / 2.6
    stiffness = np.array([[shear * k**2, shear * k], [shear * k, parts.bending * k**2 + shear]])
    exact = np.linalg.eigvals(stiffness / (parts.density * np.array([[parts.area], [parts.inertia]]))).min()
    assert modes(model, 1).frequency(1) == approx(np.sqrt(exact) / (2 * np.pi), rel=2e-4)


def test_effective_mass_and_shape_of_a_cantilever(parts):
    model = parts.cantilever(divisions=10)
    model.add_spring("tip", y=1e9)
    result, total = modes(model, 1), 20 * parts.area * parts.density
    assert result.effective_mass[0, 0] == approx(0.6131 * total, rel=1e-4)  # Blevins's table
    assert result.along("beam", 1).displacement[[0, 10, 20], 0] == approx(
        np.array([0, 0.33952, 1]) * 2 / total**0.5, rel=1e-4
    )


def test_massless_members_have_only_the_modes_of_their_masses(parts):
    massless = Tube(diameter=1, thickness=0.02, material=Material(young=parts.young, poisson=0.3, density=0))
    model = parts.cantilever(section=massless, divisions=100)
    model.add_mass("tip", 5e3, offset=(0, 0, 2))
    result = modes(model)
    flexibility = np.array([(22**3 - 8) / (3 * parts.bending)] * 2 + [20 / (parts.young * parts.area)])
    assert result.frequencies == approx((5e3 * flexibility) ** -0.5 / (2 * np.pi))
    with pytest.raises(InputError, match="no mode 4"):
        result.frequency(4)


@pytest.mark.parametrize("tip", [(0, 0, 20), (12, 0, 16), (0, 20, 0)])
def test_added_mass_of_a_cone_acts_across_it(parts, tip):
    light = Material(young=1e14, poisson=0.3, density=1e-6)
    foot, head = (Tube(diameter=d, thickness=0.05, material=light) for d in (3, 1))
    model = parts.cantilever(
        base=(0, 0, -30), tip=np.add(tip, (0, 0, -30)), section=foot, end_section=head, support=None
    )
    model.sea = Sea(depth=40, drag=1, inertia=2)
    for node in ("base", "tip"):
        model.add_spring(node, x=1e6, y=1e6, z=1e6, rx=1, ry=1, rz=1)
    with pytest.warns(SeaframeWarning, match="coarsely"):
        translation = modes(model, 12).participation[:, :3]
    axis = np.array(tip) / 20
    assert translation.T @ translation == approx(69770 * (np.eye(3) - np.outer(axis, axis)), abs=5)


def test_preload_lowers_the_frequency_of_a_strut(parts):
    model = parts.cantilever(support=["x", "y", "z", "rz"], divisions=12)
    model.fix("tip", ["x", "y"])
    share = np.array([-1.0, 0.3, 0.8])
    model.add_load(NodalLoad("tip", force=(0, 0, -share * np.pi**2 * parts.bending / 400)))
    unloaded = np.pi / 800 * np.sqrt(parts.bending / (parts.density * parts.area))
    assert modes(model, 1, preload=True).frequency(1) == approx(unloaded * np.sqrt(1 - share), rel=1e-4)


@pytest.mark.parametrize("divisions", [12, 100])
def test_euler_loads_and_tension(parts, divisions):
    model = parts.cantilever(divisions=divisions)
    model.add_load(NodalLoad("tip", force=(0, 0, -1e6)))
    euler = np.pi**2 * parts.bending / 1600 / 1e6
    result = buckling(model, 3)
    assert result.factors == approx([euler, euler, 9 * euler], rel=1e-4)
    assert np.abs(result.shapes[0, 1, :2]).max() == approx(1)
    with pytest.warns(SeaframeWarning, match="no positive buckling factor"):
        assert buckling(model, factors={"default": -1}).factor() == np.inf
    with pytest.warns(SeaframeWarning, match="In 1 sample: there is no positive"):
        assert buckling(model, factors={"default": np.array([1, -1, 2])}).factor() == approx(
            [euler, np.inf, euler / 2], rel=1e-4
        )


def test_a_mass_on_a_rigid_arm_topples_its_spring(parts):
    model = Model()
    model.add_node("foot", (0, 0, 0))
    model.fix("foot", ["x", "y", "z", "rz"])
    model.add_spring("foot", rx=1e6, ry=2e6)
    model.add_mass("foot", 1e3, offset=(0, 0, 5))
    model.add_load(Gravity())
    assert buckling(model, 2).factors == approx(np.array([1e6, 2e6]) / (5e3 * GRAVITY))


def test_a_column_on_a_rigid_stub(parts):
    model = parts.cantilever(support=None, divisions=12)
    model.add_node("pin", (0, 0, -4))
    model.add_rigid_link("base", "pin")
    model.fix("pin", ["x", "y", "z", "rz"])
    model.fix("tip", ["x", "y"])
    model.add_load(NodalLoad("tip", force=(0, 0, -1e6)))
    k = brentq(lambda k: np.sin(20 * k) + 4 * k * np.cos(20 * k), 0.08, 0.157)
    assert buckling(model).factor() == approx(k**2 * parts.bending / 1e6, rel=1e-4)


def test_one_element_warns_that_it_is_too_coarse(parts):
    model = parts.cantilever()
    model.fix("tip", ["x", "y", "rx", "ry"])
    model.add_load(NodalLoad("tip", force=(0, 0, -1e6)))
    with pytest.warns(SeaframeWarning) as caught:
        buckling(model)
    assert any("'beam' is cut too coarsely" in str(item.message) for item in caught)
