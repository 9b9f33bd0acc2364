import numpy as np
import pytest

from seaframe.elements import Material, Tube
from seaframe.fem import Model
from seaframe.loads import NodalLoad
from seaframe.views.scenes import opengl

STEEL = Material(young=210e9, poisson=0.3, density=7850)


class Column:
    """20 m of steel tube, 1 m by 20 mm, upright and clamped, pushed along x at its top."""

    steel = STEEL
    inertia = np.pi / 64 * (1 - 0.96**4)
    rigidity = 210e9 * inertia

    def __call__(self, force=1e4, name="shaft", section=None, **member):
        model = Model()
        model.add_node("base", (0, 0, 0))
        model.add_node("top", (0, 0, 20))
        section = section or Tube(diameter=1.0, thickness=0.02, material=STEEL)
        model.add_member(name, "base", "top", section, **{"theory": "euler"} | member)
        model.fix("base")
        model.add_load(NodalLoad("top", force=(force, 0, 0)))
        return model


@pytest.fixture
def column():
    return Column()


@pytest.fixture
def with_opengl():
    if opengl.window_class() is None:
        pytest.skip("there is no OpenGL here")


@pytest.fixture
def without_opengl(monkeypatch):
    monkeypatch.setattr(opengl, "window_class", lambda: None)


@pytest.fixture
def words():
    """The texts of a figure as they are drawn. Drawing fails if any of them is taken for a formula."""

    def drawn(figure):
        from xml.etree import ElementTree

        from seaframe.views.style import encoded

        tree = ElementTree.fromstring(encoded(figure, "svg", **{"svg.fonttype": "none"}))
        assert not list(tree.iterfind(".//{*}tspan"))
        return [element.text.strip() for element in tree.iterfind(".//{*}text") if element.text]

    return drawn
