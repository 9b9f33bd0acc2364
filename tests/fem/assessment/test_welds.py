"""The stress intensity of a model's crack."""

import numpy as np
import pytest

from seaframe.common import InputError
from seaframe.elements import Material, Tube
from seaframe.fem import Model, Weld, static
from seaframe.loads import NodalLoad

TUBE = Tube(diameter=1.0, thickness=0.02, material=Material(young=210e9, poisson=0.3, density=7850))


def cantilever(ends, **crack):
    model = Model()
    model.add_node("root", (0, 0, 0))
    model.add_node("tip", (0.5, 0.3, 0.8))
    model.add_member("stub", *ends, TUBE)
    model.fix("root")
    model.add_load(NodalLoad("tip", force=(3e5, -2e5, 4e5), moment=(1e5, 2e5, 1.5e5)))
    if crack:
        model.add_crack("stub", node="root", direction=(1, -2, 0.3), orientation=25, **crack)
    return static(model)


@pytest.mark.parametrize("restraint", ["joint", "free"])
@pytest.mark.parametrize("ends", [("root", "tip"), ("tip", "root")])
def test_it_is_the_root_of_the_energy_released_by_new_crack_area(ends, restraint):
    """Irwin's K² = E dU/dA under fixed loads, with U from the solver."""
    angles = np.array([49.9, 50, 50.1, 0])
    result = cantilever(ends, half_angle=angles, restraint=restraint)
    energy, area = result.strain_energy(), np.radians(angles) * 0.98 * 0.02
    released = (energy[2] - energy[0]) / (area[2] - area[0])
    assert Weld("stub", "root").stress_intensity(result)[[1, 3]] == pytest.approx([(210e9 * released) ** 0.5, 0], 1e-4)


@pytest.mark.parametrize("crack", [{}, {"stiffness": (1e9, 1e9)}])
def test_it_needs_a_crack_with_a_size(crack):
    with pytest.raises(InputError, match="needs one crack"):
        Weld("stub", "root").stress_intensity(cantilever(("root", "tip"), **crack))
