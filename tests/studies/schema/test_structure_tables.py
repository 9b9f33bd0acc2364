"""The [mesh], [tripod], [jacket] and [tower] tables."""

import math
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from seaframe import fem
from seaframe.common import InputError
from seaframe.studies import Study, load_study

EXAMPLE = Path(__file__).parents[3] / "examples" / "jacket_reassessment"
COMMON = """
[variables]
L = { distribution = "uniform", lower = 10, upper = 30 }
[materials]
steel = { young = 2.1e11, poisson = 0.3, density = 7850 }
[sections]
t = { shape = "tube", diameter = 1.0, thickness = 0.02, material = "steel" }
[responses]
mass = { quantity = "mass" }
"""
TOWER = '[tower]\nsegments = [{ length = "L", section = "t", divisions = 5 }]\n'
PER_METRE = 7850 * math.pi * 0.98 * 0.02


@pytest.fixture
def study(tmp_path):
    def load(text):
        (tmp_path / "study.toml").write_text(COMMON + text)
        return load_study(tmp_path / "study.toml")

    return load


def test_generated_dimensions_may_be_random(study):
    sizes = np.array([12.0, 20.0])
    tower = study(TOWER + 'pile = { length = "2 * L", section = "t" }\nsupport = "fixed"')
    assert tower.evaluate(L=sizes)["mass"] == approx(3 * sizes * PER_METRE)
    tripod = study('[tripod]\nbottom = -40\ntop = "L"\nradius = 12\napex = -3\ncolumn = "t"\nleg = "t"\nbrace = "t"')
    assert tripod.evaluate(L=sizes)["mass"] == approx((3 * (51 + 12 * math.sqrt(3)) + 38 + sizes) * PER_METRE)


def test_a_tower_stands_on_a_jacket(study):
    jacket = (
        '[jacket]\nbottom = 0\ntop = 8\nbottom_width = 6\ntop_width = 6\nbays = 1\nlegs = 3\nleg = "t"\nbrace = "t"\n'
    )
    model = study(TOWER + 'on = "deck"\n' + jacket).model()
    assert model.nodes["top"] == approx((0, 0, 28)) and fem.mass(model) == approx((3 * (8 + 20) + 20) * PER_METRE)


def test_a_mesh_is_read_once_and_travels_with_the_study(study, tmp_path):
    shutil.copy(EXAMPLE / "jacket.msh", tmp_path)
    loaded = study('[mesh]\nfile = "jacket.msh"\nsections = { all = "t" }\nscale = 0.5\n' + TOWER + 'on = "heads"')
    (tmp_path / "jacket.msh").unlink()
    assert pickle.loads(pickle.dumps(loaded)).model().nodes["top"] == approx((0, 0, 28))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TOWER.replace('"t"', '"u"'), r"tower.*segments\[1\].*unknown section 'u'"),
        (TOWER.replace('"L"', "-1"), r"segments\[1\].*length"),
        (
            f'[mesh]\nfile = "{(EXAMPLE / "jacket.msh").as_posix()}"\nsections = {{ legs = "t" }}',
            "mesh.*no section.*'braces'",
        ),
    ],
)
def test_a_fault_names_its_place(study, text, cause):
    with pytest.raises(InputError, match=cause):
        study(text).model()


def test_the_reassessment_example_has_its_crack_and_storm_law():
    study = load_study(EXAMPLE / "study.toml")
    heights = [
        float(line.split(";")[1].replace(",", ".")) for line in (EXAMPLE / "storms.csv").read_text().splitlines()[4:]
    ]
    law = study.variables().laws["H"]
    assert np.mean(np.exp((law.location - np.array(heights)) / law.scale)) == approx(1)  # the likelihood's equation
    intact, cracked = (fem.static(study.with_values(opening=angle).model()) for angle in (0, 90))
    assert cracked.strain_energy() > intact.strain_energy()


def test_a_group_of_members_takes_a_line_load_and_gives_a_stress(cantilever):
    halves = cantilever.replace("top = [0, 0, 20]", "top = [0, 0, 10]\ntip = [0, 0, 20]").replace(
        "[supports]", 'upper = { nodes = ["top", "tip"], section = "shaft" }\n[supports]'
    )
    result = Study(f"""{halves}
        [member_groups]
        mast = ["shaft", "upper"]
        [[loads]]
        type = "line"
        member = "mast"
        force = [0, 0, -1000]
        [responses]
        stress = {{ quantity = "stress", member = "mast" }}
    """).run()
    assert result.responses["stress"] == approx(1000 * 20 / (np.pi * 0.98 * 0.02))


def test_the_stress_intensity_is_the_root_of_the_energy_release_rate(cantilever):
    text = f"""{cantilever}
        [parameters]
        opening = 40
        [[cracks]]
        member = "shaft"
        node = "base"
        half_angle = "opening"
        direction = [-1, 0, 0]
        [[loads]]
        type = "nodal"
        node = "top"
        force = [1e4, 0, 0]
        [combinations]
        double = {{ default = 2 }}
        [responses]
        energy = {{ quantity = "strain_energy" }}
        K = {{ quantity = "stress_intensity", member = "shaft", node = "base" }}
        K2 = {{ quantity = "stress_intensity", member = "shaft", node = "base", combination = "double" }}
    """
    low, high = Study(text).evaluate(opening=[39.9, 40.1])["energy"]
    expected = (2.1e11 * (high - low) / (np.radians(0.2) * 0.98 * 0.02)) ** 0.5
    responses = Study(text).run().responses
    assert (responses["K"], responses["K2"]) == approx((expected, 2 * expected), rel=1e-4)
    with pytest.raises(InputError, match="stress_intensity is static"):
        Study(text + "[transient]\nduration = 1\nstep = 0.1")
