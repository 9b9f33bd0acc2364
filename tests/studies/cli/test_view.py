"""`seaframe view`: which scene its options choose."""

import numpy as np
import pytest

from seaframe.views import Scene
from seaframe.views.scenes import opengl

RIGIDITY = 2.1e11 * np.pi / 64 * (1 - 0.96**4)
LOADS = """
[variables]
push = { distribution = "normal", mean = 1e4, std = 2e3 }
[[loads]]
type = "nodal"
node = "top"
force = ["push", 0, 0]
[[loads]]
type = "nodal"
node = "top"
force = [0, 0, -1e6]
case = "deck"
[combinations]
heavy = { deck = 2.0 }
[responses]
sway = { quantity = "displacement", node = "top", component = "x" }
stress = { quantity = "stress" }
[limit_states]
yielding = "60e6 - stress"
drift = "0.03 - sway"
"""


@pytest.fixture
def chosen(seaframe, study_file, cantilever, monkeypatch):
    """The scene that the command would save."""
    scenes = []
    monkeypatch.setattr(Scene, "save", lambda scene, path: scenes.append(scene))

    def view(*options, text=LOADS):
        outcome = seaframe("view", study_file(cantilever + text), "--out", "view.png", *options)
        assert outcome.status == 0, outcome.err
        return scenes.pop()

    return view


def test_the_responses_choose_the_scene(chosen):
    assert chosen(text="").title == "The structure"
    assert chosen()._scale.name == "von Mises stress"
    assert chosen(text='[responses]\nf = { quantity = "frequency", mode = 2 }').title.startswith("Mode 2: 2.5")
    moving = (
        LOADS.replace("0, 0]\n[[", '0, 0]\ntime = { shape = "step" }\n[[') + "[transient]\nduration = 1\nstep = 0.01"
    )
    assert chosen("--frames", 12, text=moving).frames == 12


def test_the_options_choose_the_scene(chosen):
    scene = chosen("--color", "displacement", "--scale", 20, "--azimuth", 0, "--elevation", 90)
    assert scene._scale.name == "displacement" and "20 times" in scene.subtitle
    assert scene._basis[2] == pytest.approx([0, 0, 1])
    assert chosen("--mode", 1).title.startswith("Mode 1")
    heavy = chosen("--combination", "heavy")
    assert heavy.title.endswith("combination heavy") and heavy._scale.high == pytest.approx(2e6 / (np.pi * 0.98 * 0.02))
    title = chosen("--what", "buckling", "--combination", "heavy").title
    assert float(title.split()[3]) == pytest.approx(np.pi**2 * RIGIDITY / 40**2 / 2e6, rel=0.01)


def test_the_design_point_is_that_of_the_likeliest_failure(chosen):
    scene = chosen("--what", "design_point")
    assert "of drift" in scene.title and f"push = {0.03 * 3 * RIGIDITY / 20**3:.4g}" in scene.subtitle
    assert chosen("--limit-state", "yielding")._scale.high == pytest.approx(60e6, rel=1e-3)


@pytest.mark.parametrize(
    "options, message",
    [
        (["--out", "view.bmp"], "ends in .png"),
        (["--what", "modes"], "Did you mean 'mode'"),
        (["--what", "model", "--mode", "2"], "--mode does not go with --what model"),
        (["--what", "transient"], "no [transient]"),
        (["--what", "risk"], "[life]"),
        (["--combination", "light"], "unknown combination"),
        (["--limit-state", "drifts"], "Did you mean 'drift'"),
        (["--mode", "0"], "at least 1"),
        (["--scale", "nan"], "scale"),
    ],
)
def test_bad_options_are_refused(seaframe, study_file, cantilever, tmp_path, options, message):
    outcome = seaframe("view", study_file(cantilever + LOADS), "--out", tmp_path / "view.png", *options)
    assert outcome.status == 2 and message in outcome.err and not (tmp_path / "view.png").exists()


def test_no_structure_and_no_display_are_said(seaframe, study_file, cantilever, monkeypatch):
    outcome = seaframe("view", study_file('[responses]\na = "1 + 1"'), "--out", "view.png")
    assert outcome.status == 2 and "no structure" in outcome.err
    monkeypatch.setattr(opengl, "window_class", lambda: None)
    outcome = seaframe("view", study_file(cantilever))
    assert outcome.status == 2 and "--out view.png" in outcome.err
