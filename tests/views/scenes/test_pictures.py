"""Scenes as pixels, with OpenGL and without."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from seaframe.common import InputError, SeaframeWarning
from seaframe.fem import modes, static
from seaframe.views import view_mode, view_model, view_static
from seaframe.views.scenes import opengl
from seaframe.views.scenes.rendering import annotated


def pixels(figure):
    return np.asarray(figure.axes[0].images[0].get_array(), dtype=float)


@pytest.mark.filterwarnings("ignore:There is no OpenGL")
def test_the_ruler_reads_true_and_the_colours_follow_the_bar(column):
    figure = view_static(static(column(force=1e4)), scale=0).seen_from(azimuth=-90, elevation=0).figure()
    image, (_, _, bottom, top) = pixels(figure), figure.axes[0].images[0].get_extent()
    ruler = {text.get_text(): text.get_position()[1] for text in figure.axes[0].texts}
    rows = {z: round((top - ruler[str(z)]) / (top - bottom) * len(image)) for z in (5, 15, 20)}
    per_metre = (rows[5] - rows[15]) / 10
    for z in (5, 15):
        shaft = image[rows[z]][image[rows[z]].min(axis=1) < 200]
        assert len(shaft) == pytest.approx(1.0 * per_metre, abs=2)
        wanted = view_static(static(column()))._scale.colour_map()(1 - z / 20)[:3]
        assert np.corrcoef(shaft[len(shaft) // 2], wanted)[0, 1] > 0.98


def test_the_drawing_without_opengl_is_the_same_picture(column, with_opengl, request):
    scene = view_static(static(column()))
    rendered = pixels(scene.figure())
    request.getfixturevalue("without_opengl")
    with pytest.warns(SeaframeWarning, match="install .*OSMesa"):
        painted = pixels(scene.figure())
    drawn = (rendered.min(axis=2) < 230) | (painted.min(axis=2) < 230)
    assert drawn.sum() > 10_000 and np.median(np.abs(rendered - painted)[drawn]) < 12


def test_without_opengl_a_plotter_is_an_error_that_can_be_caught(column, without_opengl):
    scene = view_model(column())
    for attempt in (scene.plotter, scene.show):
        with pytest.raises(InputError, match="no OpenGL"):
            attempt()
    assert scene.meshes()["members"].n_cells > 0


def test_without_a_display_there_is_no_window(column, monkeypatch):
    monkeypatch.setattr(opengl, "window_class", lambda: "vtkEGLRenderWindow")
    with pytest.raises(InputError, match="no display"):
        view_model(column()).show()


def test_the_plotter_holds_the_scene_and_moves(column, with_opengl, capfd):
    scene = view_mode(modes(column(name="$\\frac{ a|b $", divisions=4), 1), frames=4, names=True)
    plotter, move = annotated(replace(scene, title="$\\frac{$"), {"off_screen": True, "window_size": [300, 300]})
    first = plotter.screenshot()
    move(2)
    assert np.count_nonzero(first != plotter.screenshot()) > 1000
    assert "relative displacement" in plotter.scalar_bars
    plotter.close()
    assert "ERR" not in capfd.readouterr().err


@pytest.mark.filterwarnings("ignore:There is no OpenGL")
def test_files_of_each_kind(column, tmp_path):
    scene = view_mode(modes(column(divisions=4), 1), frames=2)
    for kind, start in (("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF"), ("gif", b"GIF89a")):
        scene.save(tmp_path / f"mode.{kind}", dpi=40)
        assert (tmp_path / f"mode.{kind}").read_bytes().startswith(start)
    with Image.open(tmp_path / "mode.gif") as gif:
        assert gif.n_frames == 2  # Pillow merges equal frames
    assert len(list(tmp_path.iterdir())) == 4


@pytest.mark.filterwarnings("ignore:There is no OpenGL")
def test_names_stay_text(column, words):
    name = "$\\frac{a$<b>塔"
    texts = words(view_static(static(column(name=name)), names=True).figure())
    assert name in texts and f"in {name}" in texts
