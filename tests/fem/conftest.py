import numpy as np
import pytest

from seaframe.elements import Material, Tube
from seaframe.fem import Model
from seaframe.loads import Buoyancy, Gravity, Sea


class Parts:
    """Steel, the tube of 1 m by 20 mm, and a cantilever of it."""

    young, density = 210e9, 7850.0
    steel = Material(young=young, poisson=0.3, density=density)
    tube = Tube(diameter=1.0, thickness=0.02, material=steel)
    area, inertia = np.pi / 4 * (1 - 0.96**2), np.pi / 64 * (1 - 0.96**4)
    bending, weight = young * inertia, density * area * 9.80665

    def cantilever(self, tip=(0, 0, 20), base=(0, 0, 0), section=None, support="fixed", reverse=False, **options):
        model = Model()
        model.add_node("base", base)
        model.add_node("tip", tip)
        ends = ("tip", "base") if reverse else ("base", "tip")
        model.add_member("beam", *ends, section or self.tube, **{"theory": "euler"} | options)
        if support:
            model.fix("base", support)
        return model


@pytest.fixture
def parts():
    return Parts()


@pytest.fixture(scope="session")
def splashed_jacket():
    """A battered tripod-shaped jacket whose level braces a crest only just reaches, with no symmetry."""

    def build(wall=0.012, strength=355e6, top=5.0, **member):
        steel = Material(young=210e9, poisson=0.3, density=7850, yield_strength=strength)
        leg, brace = (Tube(diameter=d, thickness=t, material=steel) for d, t in ((1.1, 0.035), (0.45, wall)))
        model, levels = Model(sea=Sea(depth=30, drag=1.05, inertia=1.6)), (-30, -12, -1, 7.2, 14)
        for level, z in enumerate(levels):
            half = top + (14 - z) / 9
            for corner, (x, y) in zip("abc", ((1, 1), (1, -1), (-1.3, 0.2)), strict=True):
                model.add_node(f"{corner}{level}", (half * x, half * y, z))
        for one, other in ("ab", "bc", "ca"):
            for level in range(1, len(levels)):
                here, below = f"{one}{level}", f"{one}{level - 1}"
                model.add_member(f"leg {here}", below, here, leg, flooded=True, **member)
                model.add_member(f"diagonal {here}", below, f"{other}{level}", brace, **member)
                model.add_member(f"level {here}", here, f"{other}{level}", brace, **member)
            model.fix(f"{one}0")
            model.add_mass(f"{one}4", 1e5)
        model.add_load(Gravity())
        model.add_load(Buoyancy())
        return model

    return build
