import numpy as np
import pytest

from seaframe.elements import Material, Tube
from seaframe.fem import Model, pushover
from seaframe.loads import NodalLoad


class Steelwork:
    """A tube of 600 × 20 mm in steel of 355 MPa, and simple structures of it under the load case "live"."""

    young, strength = 210e9, 355e6
    steel = Material(young=young, poisson=0.3, density=7850.0, yield_strength=strength)
    tube = Tube(diameter=0.6, thickness=0.02, material=steel)
    area, inertia = np.pi / 4 * (0.6**2 - 0.56**2), np.pi / 64 * (0.6**4 - 0.56**4)
    squash, plastic, elastic = strength * area, strength * (0.6**3 - 0.56**3) / 6, strength * inertia / 0.3

    @staticmethod
    def stiff(strength=strength):
        """Steel that yields before it deflects, so that the limit loads of rigid-plastic theory hold."""
        return Material(young=1e15, poisson=0.3, density=7850.0, yield_strength=strength)

    def rigid_tube(self, diameter=0.6, thickness=0.02):
        return Tube(diameter=diameter, thickness=thickness, material=self.stiff())

    def bar(self, tip, section=None, base="fixed", end=None, force=None, moment=(0, 0, 0), **options):
        model = Model()
        model.add_node("base", (0, 0, 0))
        model.add_node("tip", tip)
        model.add_member("bar", "base", "tip", section or self.tube, **options)
        for node, support in (("base", base), ("tip", end)):
            if support:
                model.fix(node, support)
        if force is not None:
            model.add_load(NodalLoad("tip", force=force, moment=moment, case="live"))
        return model

    def column(self, length, section=None, **options):
        return self.bar((0, 0, length), section, ["x", "y", "z", "rz"], ["x", "y"], (0, 0, -1), **options)

    @staticmethod
    def push(model, limit=None, **options):
        return pushover(model, **{"push": {"live": 1.0}, "displacement_limit": limit} | options)

    def limit_load(self, model, limit=1e-3, **options):
        return self.push(model, limit, **{"imperfection": 0.0} | options).collapse_factor


@pytest.fixture
def works():
    return Steelwork()
