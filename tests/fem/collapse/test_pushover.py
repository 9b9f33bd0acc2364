"""Whole structures: twins, batches, headings, residual strength, and what is refused or warned of."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from seaframe.common import ConvergenceError, InputError, MechanismError, SeaframeWarning
from seaframe.elements import GeneralSection, Material, Rectangle, Tube
from seaframe.fem import Model, Weld, pushover
from seaframe.fem.collapse import paths
from seaframe.loads import Current, Gravity, ImposedDisplacement, LineLoad, NodalLoad, Sea, Stokes, Storm
from seaframe.studies import load_study

pytestmark = pytest.mark.filterwarnings(
    "ignore:.*still rising", "ignore:.*without buoyancy", "ignore:.*passes its mean strength"
)
CASES = Path(__file__).parents[2] / "cases" / "collapse"
STORM = {"hold": {"default": 1.0}, "push": {"sea": 1.0}, "displacement_limit": 0.8, "local_buckling": False}


def jacket(name="broadside"):
    return load_study(CASES / f"jacket_{name}.toml").model()


def tripod(works, turn=np.eye(3), reverse=False, wall=0.01, load=1.0):  # noqa: B008
    places = {"a": (4, 0, 0), "b": (-2, 3, 0), "c": (-2, -4, 0), "d": (0, 0, 9), "e": (1, 0.5, 13)}
    members = [("a", "d"), ("b", "d"), ("c", "d"), ("d", "e"), ("a", "e")]
    model, order = Model(), -1 if reverse else 1
    for name in list(places)[::order]:
        model.add_node(name, turn @ places[name])
    for ends in members[::order]:
        model.add_member("".join(ends), *ends[::order], Tube(diameter=0.25, thickness=wall, material=works.steel))
    for node in "abc":
        model.fix(node)
    model.add_crack("bd", node="b", half_angle=40, direction=turn @ (1, 1, 0))
    model.add_load(NodalLoad("e", force=turn @ (1e4, 2e4, -1e5), case="live"))
    model.add_load(LineLoad("ad", [load * part for part in turn @ (500, 300, 0)], case="live"))
    return model


@pytest.mark.parametrize("bow", [None, (0.3, 1.0, 0.2)])
def test_a_rotated_and_renumbered_twin_has_the_same_strength(works, bow):
    turn = Rotation.from_rotvec([0.4, -1.1, 0.7]).as_matrix()
    one = works.push(tripod(works), 1.0, bow=bow)
    other = works.push(tripod(works, turn, reverse=True), 1.0, bow=bow and turn @ bow)
    assert other.collapse_factor == pytest.approx(one.collapse_factor, rel=5e-4)
    assert other.first_yield == pytest.approx(one.first_yield, rel=1e-3)


def test_a_batch_gives_what_single_runs_do(works):
    wall, load = np.array([0.008, 0.01, np.nan, 0.014]), np.array([1.0, 3.0, 1.0, -2.0])
    strength, bow = np.array([300e6, 355e6, 355e6, 420e6]), np.array([0.001, -0.004, 0.0, 0.002])
    with pytest.warns(SeaframeWarning, match="no answer"):
        model = tripod(works, wall=wall, load=load)
    batch = works.push(model, 1.0, yield_strengths={"cd": strength}, imperfections={"ae": bow})
    assert list(batch.usable) == [True, True, False, True] and "1 with no answer" in repr(batch)
    for index in (0, 1, 3):
        own = {"yield_strengths": {"cd": strength[index]}, "imperfections": {"ae": bow[index]}}
        single = works.push(model.sample(index), 1.0, **own)
        assert batch.collapse_factor[index] == pytest.approx(single.collapse_factor, rel=1e-6)
        assert batch.path(sample=index).collapse_factor == pytest.approx(single.collapse_factor, rel=1e-6)
    with pytest.raises(InputError, match="sample 2 has no answer"):
        batch.path(sample=2)


def test_members_have_their_own_strengths_and_bows(works):
    tie, strength = works.bar((5, 0, 0), force=(1, 0, 0)), np.array([200e6, 500e6])
    assert works.limit_load(tie, 0.05, yield_strengths={"bar": strength}) == pytest.approx(
        strength * works.area, rel=2e-3
    )
    own = works.push(works.column(15), 0.1, imperfections={"bar": 0.005}).collapse_factor
    assert own == works.push(works.column(15), 0.1, imperfection=0.005).collapse_factor


def test_the_default_bow_is_the_unfavourable_one(works):
    model = works.column(15)
    model.add_load(LineLoad("bar", (600, 800, 0), case="dead"))
    angle = np.radians(np.arange(0, 360, 30) + np.degrees(np.arctan2(8, 6)))
    around = works.push(model, 0.1, hold={"dead": 1.0}, bow=(np.cos(angle), np.sin(angle), 0)).collapse_factor
    assert works.push(model, 0.1, hold={"dead": 1.0}).collapse_factor == pytest.approx(around.min(), rel=1e-3)
    plank = works.column(4, Rectangle(width=0.2, height=0.15, material=works.steel))
    both = works.push(plank, 0.03, bow=(np.array([1.0, 0.0]), np.array([0.0, 1.0]), 0)).collapse_factor
    assert works.push(plank, 0.03).collapse_factor == pytest.approx(both.min(), rel=1e-3)


def test_the_damaged_jacket_gets_through_its_snap_backs_to_a_later_peak():
    """Fibre beams in OpenSees give a first peak of 1.72, and then 1.918."""
    path = pushover(jacket("damaged"), **STORM, bow=(1, 0, 0)).path()
    first = np.argmax(np.diff(path.factor) < 0)
    assert path.factor[first] == pytest.approx(1.72, rel=0.02) and path.factor[first:].min() < 0.9 * path.factor[first]
    assert path.collapse_factor == pytest.approx(1.918, rel=0.04)
    assert path.displacement[-1] == pytest.approx(0.8)
    assert path.events[0].kind == "yields" and path.events[0].factor == pytest.approx(path.first_yield)


def test_halving_the_step_hardly_moves_the_factor():
    model, strength = jacket("damaged"), {"brace1a0": np.linspace(250e6, 450e6, 6)}
    model.sea = dataclasses.replace(model.sea, drag=np.linspace(1.4, 0.7, 6))
    usual, half = (pushover(model, **STORM, yield_strengths=strength, step=s).collapse_factor for s in (1.0, 0.5))
    assert usual == pytest.approx(half, rel=5e-3)


def test_a_storm_is_pushed_from_each_heading():
    """Fibre beams in OpenSees give 2.630 broadside and 3.170 on the diagonal."""
    model = jacket()
    model.sea = Sea(depth=50.0, drag=1.05, inertia=1.2)
    model.add_storm(
        "extreme", Storm(headings=[45, 90], wave=Stokes(height=20.0, period=14.0), current=Current(speed=1.0))
    )
    result = pushover(model, **STORM | {"push": {"extreme": 1.0}})
    assert result.headings == (("extreme", 45), ("extreme", 90))
    assert result.collapse_factor == result.collapse_factors[1] and result.path().heading == 90
    model.sea = dataclasses.replace(
        model.sea, wave=Stokes(height=20.0, period=14.0, phase="worst"), current=Current(speed=1.0)
    )
    assert result.collapse_factor == pytest.approx(pushover(model, **STORM).collapse_factor, rel=2e-3)
    assert result.collapse_factors[0] / result.collapse_factor == pytest.approx(3.170 / 2.630, rel=0.02)
    with pytest.raises(InputError, match="the storm 'extreme' can only be pushed"):
        pushover(model, hold={"extreme": 1.0}, push={"default": 1.0})


def test_the_residual_strength_is_that_without_each_member(works):
    model = works.bar((1, 0, 0), force=(1, 0, 0), end=["y", "z", "rx", "ry", "rz"])
    model.add_member("twin", "base", "tip", Tube(diameter=0.3, thickness=0.02, material=works.steel))
    small = works.strength * np.pi * 0.28 * 0.02
    result = works.push(model, 0.02)
    assert result.collapse_factor == pytest.approx(works.squash + small, rel=2e-3)
    assert result.residual() == pytest.approx({"bar": small, "twin": works.squash}, rel=2e-3)
    assert works.push(works.column(10), 0.05).residual("bar") == {"bar": 0.0}


def test_a_structure_that_falls_under_its_held_loads_has_a_factor_of_zero(works):
    model = works.column(15.68)
    model.add_load(NodalLoad("tip", force=(0, 0, -np.array([5e6, 8.7e6, 8.95e6, 2e7])), case="dead"))
    with pytest.warns(SeaframeWarning, match="In 2 samples: The structure collapses"):
        found = works.push(model, 0.5, hold={"dead": 1.0}).collapse_factor
    assert found == pytest.approx([8.847e6 - 5e6, 8.847e6 - 8.7e6, 0, 0], abs=3e4)  # by fibre beams in OpenSees


def test_a_path_that_stalls_is_no_answer(works, monkeypatch):
    monkeypatch.setattr(paths, "MOST_POINTS", 4)
    with pytest.raises(ConvergenceError, match="stalled after a factor of .* not its collapse load"):
        works.push(works.column(15), 0.1)
    with pytest.warns(SeaframeWarning, match="In 2 samples: The pushover stalled"):
        assert np.isnan(works.push(works.column(np.array([14.0, 15.0])), 0.1).collapse_factor).all()


def test_warnings_of_what_makes_the_factor_doubtful(works):
    with pytest.warns(SeaframeWarning, match="still rising"):
        works.push(works.bar((10, 0, 0), force=(0, 0, 1)), 0.01)
    with pytest.warns(SeaframeWarning, match="Shear and torsion"):
        works.push(works.bar((10, 0, 0), force=(0, 0, 1), moment=(8, 0, 0)), 1.0)
    model = works.column(15)
    model.add_load(Gravity())
    with pytest.warns(SeaframeWarning, match="weight is left out"):
        works.push(model, 0.1)


def test_what_a_pushover_cannot_take_is_refused_by_name(works):
    def refused(model, message, error=InputError, **options):
        with pytest.raises(error, match=message):
            works.push(model, **options)

    plain = Material(young=210e9, poisson=0.3, density=7850)
    refused(works.column(5, Tube(diameter=0.6, thickness=0.02, material=plain)), "member 'bar': .* no yield_strength")
    general = GeneralSection(area=0.01, inertia_y=1e-4, inertia_z=1e-4, torsion=1e-4, material=works.steel)
    refused(works.column(5, general), "member 'bar': .*plastic_modulus_y")
    refused(works.column(5, releases={"end": ["y"]}), "member 'bar': .* no release in y or z")
    refused(works.column(5), "push: unknown load case 'life'", push={"life": 1.0})
    refused(works.column(5), "push names no load case", push={})
    refused(works.column(5), "do not act on anything", push={"live": 0.0})
    refused(works.column(5), "yield_strengths: unknown member 'rod'", yield_strengths={"rod": 1e8})
    refused(works.column(5), "yield strength of 355 looks like MPa", yield_strengths={"bar": 355})
    refused(works.column(5), "toughness of 100 looks like MPa", toughness=100)
    refused(works.column(5), "bow must be a direction", bow=(0, 0, 0))
    refused(works.column(5), "imperfection must be .* at most 0.1", imperfection=1.5)
    refused(works.bar((5, 0, 0), base="pinned", force=(0, 0, 1)), "can move|mechanism", MechanismError)
    model = works.column(5)
    model.add_load(ImposedDisplacement("base", z=0.01, case="live"))
    refused(model, "imposed on 'base' cannot grow")
    model = works.column(5)
    model.add_crack("bar", node="tip", stiffness=(1e8, 1e8), direction=(1, 0, 0))
    refused(model, "crack in 'bar' at 'tip': .* needs its size")
    with pytest.raises(InputError, match="plastic_modulus_y must be at most"):
        dataclasses.replace(general, plastic_modulus_y=0.002)


def test_a_severed_member_that_hangs_in_the_waves_is_no_collapse():
    model = jacket()
    severed = Weld("brace3a0", "L3a").cracked(model, half_angle=180)
    severed.add_load(LineLoad("brace3a0", (0, 0, -2.5e4)))
    model.remove_member("brace3a0")  # Its own loads, which would fold it, are all that the two differ by.
    assert 0.93 < pushover(severed, **STORM).collapse_factor / pushover(model, **STORM).collapse_factor < 1
