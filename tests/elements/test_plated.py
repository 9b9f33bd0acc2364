import numpy as np
import pytest

from seaframe.common.errors import InputError
from seaframe.elements import Box, ISection, Material, Tube
from seaframe.fem import Model, mass, static
from seaframe.loads import Gravity, LineLoad, NodalLoad

STEEL = Material(young=210e9, poisson=0.3, density=7850)
SIZES = {"height": 0.6, "width": 0.3, "web": 0.012, "flange": 0.02, "material": STEEL}


def cantilever(section, **options):
    model = Model()
    model.add_node("root", (0, 0, 0))
    model.add_node("tip", (5, 0, 0))
    model.add_member("beam", "root", "tip", section, **options)
    model.fix("root")
    return model


@pytest.mark.parametrize("kind", [ISection, Box])
def test_constants_and_plastic_moduli_are_those_of_a_fine_grid(kind):
    cell = 0.001
    y, z = np.meshgrid(np.arange(-0.15, 0.15, cell) + cell / 2, np.arange(-0.3, 0.3, cell) + cell / 2)
    steel = (abs(z) > 0.28) | (abs(y) < 0.006 if kind is ISection else abs(y) > 0.138)
    section = kind(**SIZES)
    integrands = {"area": 1, "inertia_y": z**2, "inertia_z": y**2}
    for name, integrand in (integrands | {"plastic_modulus_y": abs(z), "plastic_modulus_z": abs(y)}).items():
        assert getattr(section, name) == pytest.approx((steel * integrand).sum() * cell**2, rel=1e-4), name


def test_stresses_are_those_of_thin_walled_theory():
    girder, box = ISection(**SIZES), Box(**SIZES)
    for section in (girder, box):
        corner = 1e6 / section.area + 2e5 * 0.3 / section.inertia_y + 1e5 * 0.15 / section.inertia_z
        assert section.von_mises([-1e6, 0, 0, 0, 2e5, -1e5]) == pytest.approx(corner)
    first_moment = 0.3 * 0.02 * 0.29 + 0.012 * 0.28**2 / 2
    assert girder.von_mises([0, 0, 1, 0, 0, 0]) == pytest.approx(3**0.5 * first_moment / (girder.inertia_y * 0.012))
    assert girder.von_mises([0, 1, 0, 0, 0, 0]) == pytest.approx(3**0.5 * 1.5 / (2 * 0.3 * 0.02), rel=2e-3)
    assert girder.von_mises([0, 0, 0, 1, 0, 0]) == pytest.approx(3**0.5 * 0.02 * 3 / (0.6 * 0.02**3 + 0.58 * 0.012**3))
    assert box.von_mises([0, 0, 0, 1, 0, 0]) == pytest.approx(3**0.5 / (2 * 0.288 * 0.58 * 0.012))
    turned = Box(height=0.3, width=0.6, web=0.02, flange=0.012, material=STEEL)
    assert turned.von_mises([1, 30, 20, 4, 6, 5]) == pytest.approx(box.von_mises([1, 20, 30, 4, 5, 6]))


def test_the_top_of_the_web_governs_under_shear_and_bending_together():
    girder = ISection(**SIZES)
    normal, shear = 1.2e6 * 0.28 / girder.inertia_y, 1e6 * 0.3 * 0.02 * 0.29 / (girder.inertia_y * 0.012)
    assert girder.von_mises([0, 0, 1e6, 0, 1.2e6, 0]) == pytest.approx(np.hypot(normal, 3**0.5 * shear), rel=0.01)


@pytest.mark.parametrize("kind", [ISection, Box])
def test_a_cantilever_of_sampled_sections(kind):
    section = kind(**SIZES | {"flange": np.array([0.02, 0.03])}, shear_z_factor=0.9)
    model = cantilever(section)
    model.add_load(NodalLoad("tip", force=(0, 0, 1e4)))
    expected = 1e4 * (5**3 / (3 * 210e9 * section.inertia_y) + 5 * 2.6 / (210e9 * section.shear_area_z))
    result = static(model)
    assert result.displacement("tip", "z") == pytest.approx(expected)
    assert result.stress("beam") == pytest.approx(5e4 * 0.3 / section.inertia_y, rel=0.01)


def test_corrosion_takes_every_outer_face():
    for kind, loss in ((ISection, 0.004), (Box, 0.002)):
        model = cantilever(kind(**SIZES))
        model.add_corrosion(0.002)
        left = kind(height=0.596, width=0.296, web=0.012 - loss, flange=0.02 - loss, material=STEEL)
        assert mass(model) == pytest.approx(5 * 7850 * left.area)


def test_plates_must_fit():
    with pytest.raises(InputError, match="flange is a thickness"):
        ISection(**SIZES | {"flange": 0.3})
    with pytest.raises(InputError, match="half the width"):
        Box(**SIZES | {"web": 0.15})


@pytest.mark.parametrize("divisions", [1, 3])
def test_a_load_on_part_of_a_tube_with_its_own_shear_factor(divisions):
    tube, far = Tube(diameter=0.5, thickness=0.02, material=STEEL, shear_factor=0.5), np.array([3.0, 5.0])
    model = cantilever(tube, divisions=divisions)
    model.add_load(LineLoad("beam", (0, 0, 1e3), (0, 0, 4e3), between=(1.0, far)))
    model.add_load(Gravity(factor=0.0))
    x = np.linspace(1.0, far, 20001)
    load = 1e3 + 3e3 * (x - 1) / (far - 1)
    influence = x**2 * (15 - x) / (6 * 210e9 * tube.inertia_y) + x * 2.6 / (210e9 * tube.area / 2)
    assert static(model).displacement("tip", "z") == pytest.approx(np.trapezoid(load * influence, x, axis=0))
    with pytest.raises(InputError, match="within the length"):
        model.add_load(LineLoad("beam", (0, 0, 1), between=(1, 6)))
