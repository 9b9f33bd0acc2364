import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from seaframe.common.errors import InputError, collect_warnings
from seaframe.elements import Material, Tube
from seaframe.fem import Model, mass, modes
from seaframe.meshes import read_mesh
from seaframe.studies import convert, load_study

MATERIALS = """
materials:
  - {name: glass, E: [4.0e+10, 1.0e+10, 1.0e+10], rho: 1900}
  - {name: steel, E: 2e11, G: 80.e9, nu: 0.3, rho: 7800, Xy: 345e6}
"""
ONE = """name: Éolienne
environment: {water_depth: 20}
components:
  tower:
    outer_shape_bem:
      reference_axis: &axis
        z: {grid: [0, 1], values: [10, 90]}
      outer_diameter: {grid: [0, 1], values: [6, 4]}
    internal_structure_2d_fem:
      outfitting_factor: 1.1
      reference_axis: *axis
      layers:
        - &wall {material: steel, thickness: {grid: [0, 0.5, 0.5000125, 1], values: [0.03, 0.03, 0.02, 0.02]}}
  monopile:
    transition_piece_mass: 1e5
    outer_shape_bem:
      reference_axis:
        z: {grid: [0, 1], values: [-45, 10]}
      outer_diameter: {grid: [0, 1], values: [6, 6]}
    internal_structure_2d_fem:
      layers:
        - {<<: *wall, thickness: {grid: [0, 1], values: [0.06, 0.06]}}
"""
ONE += MATERIALS
TWO = """windIO_version: '2.0'
airfoils: !include airfoils.yaml
components:
  tower:
    reference_axis:
      z: {grid: [0, 1], values: [10, 90]}
    outer_shape:
      outer_diameter: {grid: [0, 1], values: [6, 4]}
    structure:
      outfitting_factor: 1.1
      layers:
        - {material: steel, thickness: {grid: [0, 0.5, 0.5, 1], values: [0.03, 0.03, 0.02, 0.02]}}
  monopile:
    transition_piece_mass: 100000.0
    reference_axis:
      z: {grid: [0, 1], values: [-45, 10]}
    outer_shape:
      outer_diameter: {grid: [0, 1], values: [6, 6]}
    structure:
      layers:
        - {material: steel, thickness: {grid: [0, 1], values: [0.04, 0.04]}}
        - {material: steel, thickness: {grid: [0, 1], values: [0.02, 0.02]}}
"""
TWO += MATERIALS


def answers(model):
    model.fix("mudline")
    model.add_mass("top", 3e5)
    return [mass(model), *modes(model, 3).frequencies]


def by_hand():
    model, heights = Model(), {"toe": -45, "mudline": -20, "flange": 10, "step": 50, "top": 90}
    for name, z in heights.items():
        model.add_node(name, (0, 0, z))
    cans = [(6, 6, 0.06, 7800), (6, 6, 0.06, 7800), (6, 5, 0.03, 8580), (5, 4, 0.02, 8580)]
    for start, end, (*diameters, wall, density) in zip(heights, list(heights)[1:], cans, strict=False):
        steel = Material(young=2e11, poisson=0.25, density=density)
        low, high = (Tube(diameter=size, thickness=wall, material=steel) for size in diameters)
        model.add_member(start, start, end, low, end_section=high, divisions=12)
    model.add_mass("flange", 1e5)
    return model


@pytest.mark.parametrize(("text", "options"), [(ONE, {}), (TWO, {"water_depth": 20})], ids=["1", "2"])
def test_both_versions_and_their_conversion_are_the_model_built_by_hand(read, saved, text, options):
    _, model, warnings = read(text.replace("\n", "\r\n"), "turbine.yaml", "cp1252", **options)
    assert {name: model.nodes[name][2] for name in ("toe", "mudline", "flange", "top")} == {
        "toe": -45, "mudline": -20, "flange": 10, "top": 90
    }  # fmt: skip
    assert model.member_groups["embedded"] == ("monopile1",) and "rotor and the nacelle are not read" in warnings
    assert model.members["tower1"].section.material.yield_strength == 345e6
    found = answers(model)
    assert found == pytest.approx(answers(by_hand()), rel=3e-4)
    source = saved("study.toml", '[mesh]\nfile = "turbine.yaml"\nwater_depth = 20')
    with collect_warnings():
        assert answers(load_study(convert(source)).model()) == pytest.approx(found, rel=1e-8)


def test_no_depth_and_a_gap_under_the_tower_are_named(read):
    _, model, warnings = read(TWO.replace("[10, 90]", "[12, 90]"))
    assert "mudline" not in model.nodes and model.rigid_links == [("flange", "base")]
    assert "give `water_depth`" in warnings and "starts 2 m from the top" in warnings


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[6, 4]", "[6, 5, 4]", "components.tower.outer_shape_bem.outer_diameter needs a grid"),
        ("material: steel", "material: steal", "unknown material 'steal'"),
        ("material: steel", "material: glass", r"materials\[1\].E must be one number"),
        ("water_depth: 20", "water_depth: 50", "does not reach through a seabed"),
        ("{water_depth: 20}", "!include site.yaml", "included file"),
        ("Éolienne", "[" * 100_000, "nest(ed|ing) de"),
        ("Éolienne", "'", "not valid YAML"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused(read, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(ONE.replace(old, new))


def test_tags_run_nothing_and_aliases_are_not_spelt_out(read, tmp_path):
    bomb = "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} {{<<: [*a{k}, *a{k}]}}\n" for k in range(60))
    tag = f"!!python/object/apply:os.mkdir ['{tmp_path}/made']"
    model = read(bomb + "<<: *a60\n" + ONE.replace("Éolienne", tag))[1]
    assert len(model.members) == 4 and not (tmp_path / "made").exists()


WORDS = ["", "0", "-1", "0,", "1e29,", "nan,", "[]", "{}", "[0,", "*axis", "*wall", "é", "-", "null", "1e-300,"]


@settings(max_examples=200, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 16), st.sampled_from(WORDS)), max_size=2))
def test_any_damage_gives_a_model_or_our_error(survives, damaged, edits):
    indented = "\n".join(
        line[: len(line) - len(line.lstrip())].replace(" ", "¬") + " " + line.lstrip() for line in ONE.split("\n")
    )
    survives(damaged(indented, edits).replace("¬", " "), [])


@pytest.mark.parametrize(("version", "tonnes"), [(1, 853.463 + 1309.948), (2, 853.610 + 1319.236)])
def test_the_iea_15_mw_turbine(third_party, version, tonnes):
    with collect_warnings():
        model = read_mesh(third_party(f"windio/IEA-15-240-RWT_v{version}.yaml")).model()
    assert mass(model) == pytest.approx(1e3 * tonnes, rel=1e-5)
    assert np.array([model.nodes[name][2] for name in ("toe", "mudline", "flange", "top")]).tolist() == [
        -75,
        -30,
        15,
        144.386,
    ]
