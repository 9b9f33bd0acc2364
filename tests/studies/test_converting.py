"""`seaframe convert`, and what `seaframe check` gives to compare with another program."""

import numpy as np
import pytest
from typer.testing import CliRunner

from seaframe.common.errors import collect_warnings
from seaframe.elements import Material, Tube
from seaframe.fem import Model, centre_of_gravity, resultant
from seaframe.loads import LineLoad
from seaframe.studies import convert, load_study
from seaframe.studies.cli.commands import app

DECK = """OPTIONS      MN
GRUP TUB          50.00 2.000 21.008.00035.50 1    1.001.00           8.0000
MEMBER    1   2 TUB
MEMBER    2  3" TUB
JOINT    1     0.     0.     0.                       PINNED
JOINT    2     0.     0.    10.
JOINT   3"     4.     0.    10.
LOADCNPUSH
LOAD     3"        10.0   20.0                              GLOB JOIN
LOADCNDOWN
LOAD Z    2  3"           -5.0          -5.0                GLOB UNIF
LCOMB BOTH PUSH   1.5DOWN   1.0
END
"""
STUDY = """# A mast on a deck
[mesh]
file = "deck.inp"
sections = { 1-2 = "column" }

[materials]
material = { young = "young", poisson = 0.3, density = 7850 }

[sections]
column = { shape = "box", height = 0.5, width = 0.4, web = 0.02, flange = 0.02, material = "material" }

[tower]
on = "TUB"
segments = [{ length = 5, section = "column" }]

[member_groups]
TUB = { length_factor = 2.0 }

[supports]
1 = ["rx", "ry", "rz"]

[[loads]]
type = "nodal"
node = "top"
force = [1e3, 0, 0]
case = "PUSH"

[variables]
young = { distribution = "normal", data = "young.csv" }

[responses]
sway = { quantity = "displacement", node = "top", component = "x", combination = "BOTH" }
"""


@pytest.fixture
def deck(tmp_path):
    (tmp_path / "deck.inp").write_text(DECK)
    return tmp_path / "deck.inp"


def run(*words):
    result = CliRunner().invoke(app, list(map(str, words)))
    return result.exit_code, " ".join(result.output.split())


def test_check_gives_mass_centre_and_resultants_of_a_bare_file(deck):
    status, text = run("check", deck)
    assert status == 0
    assert f"mass (kg) {14 * 8000 * np.pi * 0.48 * 0.02:.1f} centre of gravity (m) x 0.571, y 0, z 6.429" in text
    assert "PUSH 10 20 0 -200 100 80" in text and "DOWN 0 0 -20 0 40 0" in text


def test_a_frequency_is_told_that_loads_have_no_mass(deck):
    study, text = deck.with_name("study.toml"), '[mesh]\nfile = "deck.inp"\n[responses]\nf = { quantity = "frequency" }'
    study.write_text(text)
    assert "The downward loads of deck.inp (DOWN) have no mass" in run("check", study)[1]
    study.write_text(text.replace("frequency", "mass"))
    assert "no mass" not in run("check", study)[1]


def test_a_response_with_no_combination_is_told_that_it_adds_all_cases(deck):
    study = deck.with_name("study.toml")
    study.write_text('[mesh]\nfile = "deck.inp"\n[responses]\ns = { quantity = "stress" }')
    assert "'s' names no combination, so all the load cases of deck.inp act in it at once" in run("check", study)[1]


def test_centre_and_resultant_of_samples():
    model, height = Model(), np.array([10.0, 20.0])
    model.add_node("a", (1, 2, 0))
    model.add_node("b", (1, 2, height))
    bar = Tube(diameter=1, thickness=0.5, material=Material(young=1e9, poisson=0, density=4e3 / np.pi))
    model.add_member("ab", "a", "b", bar, divisions=2)
    model.add_mass("b", 1e3 * height, offset=(2, 0, 0))
    model.add_load(LineLoad("ab", (3, 0, 0)))
    assert centre_of_gravity(model) == pytest.approx(np.array([[2, 2, 7.5], [2, 2, 15]]))
    expected = np.array([[60, 0, 0, 0, 0, -120], [120, 0, 0, 0, 600, -240]])
    assert resultant(model, {"default": 2}, about=(0, 0, 5)) == pytest.approx(expected, abs=1e-9)


def test_a_converted_study_keeps_its_own_tables_and_its_answers(deck, tmp_path):
    (tmp_path / "young.csv").write_text("young\n" + "\n".join(str(2e11 + k * k * 1e8) for k in range(12)))
    (tmp_path / "study.toml").write_text(STUDY)
    with collect_warnings():
        source = load_study(tmp_path / "study.toml")
        out = convert(tmp_path / "study.toml", tmp_path / "elsewhere" / "new.toml")
        deck.unlink()
        twin, young = load_study(out), np.array([1e11, 2e11])
        assert twin.evaluate(young=young)["sway"] == pytest.approx(source.evaluate(young=young)["sway"], rel=1e-9)
    assert twin.title == "A mast on a deck"
    assert twin.model().members['2-3"'].length_factor == source.model().members['2-3"'].length_factor == 2


def test_convert_replaces_no_file_unless_asked_and_never_an_input(deck):
    out = deck.with_suffix(".toml")
    out.write_text("mine")
    status, text = run("convert", deck)
    assert (status, out.read_text()) == (2, "mine") and "--overwrite" in text
    status, text = run("convert", deck, "--out", deck, "--overwrite")
    assert (status, deck.read_text()) == (2, DECK) and "is an input" in text
    assert run("convert", deck, "--overwrite")[0] == 0
    assert len(load_study(out).model().members) == 2


@pytest.mark.parametrize("name", ["oc4_jacket_v5.dat", "rigid_link.dat"])
def test_a_subdyn_file_converts(third_party, tmp_path, name):
    from seaframe.fem import modes
    from seaframe.meshes import read_mesh

    with collect_warnings():
        source = third_party(f"subdyn/{name}")
        models = read_mesh(source).model(), load_study(convert(source, tmp_path / "a.toml")).model()
        first, second = (modes(model, 2).frequencies for model in models)
    assert second == pytest.approx(first, rel=1e-7)
