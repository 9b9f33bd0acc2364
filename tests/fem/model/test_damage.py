"""Corrosion, dents, lost members and the choice of members."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seaframe.common import InputError, SeaframeWarning
from seaframe.elements import GeneralSection, Rectangle, Tube
from seaframe.fem import Model, Response, buckling, mass, modes, static, transient
from seaframe.loads import Airy, Buoyancy, Gravity, LineLoad, NodalLoad, PointLoad, Sea, Step


def inertia(loss):
    return np.pi / 64 * ((1 - 2 * loss) ** 4 - 0.96**4)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("count", [1, 3, 20])
def test_a_band_whose_loss_and_edges_are_sampled(parts, reverse, count):
    loss, bottom, top = (np.linspace(*ends, 20)[-count:] for ends in ((0, 0.008), (-3, 5), (25, 9)))
    model = parts.cantilever(reverse=reverse)
    model.add_corrosion(loss, bottom=bottom, top=top)
    model.add_load(NodalLoad("tip", force=(1e4, 0, 0)))
    result, far, near = static(model), 20 - np.maximum(bottom, 0), 20 - np.minimum(top, 20)
    work = (far**3 - near**3) / 3 * (1 / inertia(loss) - 1 / inertia(0)) + 20**3 / 3 / inertia(0)
    assert_allclose(result.displacement("tip", "x"), 1e4 * work / parts.young)
    assert_allclose(result.strain_energy(), 1e8 * work / parts.young / 2)
    peak = 1e4 * np.maximum(far * (0.5 - loss) / inertia(loss), 20 * 0.5 / inertia(0))
    assert_allclose(result.stress(), peak, rtol=1e-6)
    assert_allclose(result.along("beam").stress.max(axis=1), peak, rtol=1e-6)
    assert_allclose(mass(model), parts.density * (20 * parts.area - np.pi * loss * (1 - loss) * (far - near)))


def pile(parts, cut):
    """A tapered, leaning pile under two bands that overlap: as bands, or cut into members at their edges."""

    def tube(z, loss):
        return Tube(diameter=1.6 - 0.01 * z - 2 * loss, thickness=0.03 - loss, material=parts.steel)

    model = Model()
    levels = [-20, -3, 1, 4, 12] if cut else [-20, 12]
    for z in levels:
        model.add_node(str(z), (0.1 * z, 0, z))
    for (low, high), loss in zip(itertools.pairwise(levels), [0.002, 0.008, 0.006, 0] if cut else [0], strict=True):
        section, end = tube(low, loss), tube(high, loss)
        model.add_member(str(low), str(low), str(high), section, end_section=end, divisions=5 if cut else 13)
    if not cut:
        model.add_corrosion(0.006, bottom=-3, top=4)
        model.add_corrosion(0.002, top=1)
    model.fix("-20")
    model.add_mass("12", 3e4)
    model.sea = Sea(depth=20, drag=1.0, inertia=2.0, wave=Airy(height=6, period=9))
    model.add_load(Gravity())
    model.add_load(Buoyancy())
    return model


def answers(model):
    for result in (static(model), static(model, second_order=True)):
        yield from (result.displacement("12", "x"), result.reaction("x"), result.reaction("z"), result.stress())
    yield from (modes(model, 4).frequencies, buckling(model).factor(1))
    model.add_load(NodalLoad("12", force=(2e4, 0, 0), time=Step()))
    yield transient(model, duration=1, step=0.02, responses={"stress": Response("stress")})["stress"]


@pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
def test_bands_give_what_cut_members_do_in_every_analysis(parts):
    for found, expected in zip(answers(pile(parts, False)), answers(pile(parts, True)), strict=True):
        assert_allclose(found, expected, rtol=3e-4)


def test_the_edges_of_bands(parts):
    model = parts.cantilever()
    model.add_node("side", (5, 0, 20))
    model.add_node("above", (0, 0, 25))
    model.add_member("level", "tip", "side", parts.tube)
    model.add_member("upper", "tip", "above", Rectangle(width=0.2, height=0.1, material=parts.steel))
    model.add_corrosion(0.001, bottom=0, top=10)
    model.add_corrosion(0.003, bottom=10, top=20)
    assert model.members["upper"].weakest_section().width == 0.2
    model.add_corrosion(0.002, bottom=20)
    beam = model.members["beam"]
    assert_allclose(beam.section_along(np.array([0, 0.49, 0.5, 1])).thickness, [0.019, 0.019, 0.017, 0.017])
    assert_allclose([beam.weakest_section(0, 0.5).thickness, beam.weakest_section().diameter], [0.019, 0.994])
    assert model.members["level"].section_at("side").thickness == pytest.approx(0.017)
    assert model.members["upper"].section_at("tip").height == pytest.approx(0.096)


def test_corrosion_that_cannot_act_is_named(parts):
    model = parts.cantilever()
    model.add_load(NodalLoad("tip", force=(1e4, 0, 0)))
    with pytest.raises(InputError, match="member 'beam': loss must leave some of the wall"):
        model.add_corrosion(6, bottom=2, top=3)
    with pytest.raises(InputError, match="top must not be below bottom"):
        model.add_corrosion(0.001, bottom=3, top=-3)
    with pytest.warns(SeaframeWarning, match="reaches no member"):
        model.add_corrosion(0.001, bottom=30)
    model.add_corrosion(0.012, bottom=2, top=6)
    with pytest.warns(SeaframeWarning, match="In 1 sample: loss must leave"):
        model.add_corrosion(np.array([0.001, 0.012]), bottom=5, top=9)
    assert static(model).usable.tolist() == [True, False]
    upturned = parts.cantilever()
    with pytest.warns(SeaframeWarning, match="top must not be below bottom"):
        upturned.add_corrosion(0.001, bottom=np.array([30.0, 50.0]), top=40)
    assert static(upturned).usable.tolist() == [True, False]
    girder = parts.cantilever(section=GeneralSection(area=1, inertia_y=1, inertia_z=1, torsion=1, material=parts.steel))
    with pytest.warns(SeaframeWarning, match="leaves out 1 members with a general section"):
        girder.add_corrosion(0.001)
    with pytest.raises(InputError, match="no wall to lose"):
        girder.add_corrosion(0.001, members="beam")


def test_a_dent_has_the_squash_load_of_the_dented_tube(parts):
    depth = np.array([0.0, 0.04, 0.1])
    model = parts.cantilever()
    model.add_damage("beam", dent=depth, distance=6)
    model.add_load(NodalLoad("tip", force=(0, 0, -1e6)))
    result, left = static(model), np.exp(-0.08 * depth / 0.02)
    assert_allclose(result.stress(), 1e6 / (left * parts.area))
    assert_allclose(result.displacement("tip", "z"), -1e6 * (18 + 2 / left) / (parts.young * parts.area))
    weakest = model.members["beam"].weakest_section()
    assert np.all(weakest.inertia_y <= parts.inertia * np.exp(-0.06 * depth / 0.02) * (1 + 1e-12))
    with pytest.warns(SeaframeWarning, match="deeper than 10 walls"):
        parts.cantilever().add_damage("beam", dent=0.25)
    with pytest.raises(InputError, match="it is in metres"):
        parts.cantilever().add_damage("beam", dent=40)


def test_a_stress_says_that_it_leaves_out_a_bow(parts):
    model = parts.cantilever()
    model.add_damage("beam", bow=0.1)
    with pytest.warns(SeaframeWarning, match="leaves out the bow of member 'beam'"):
        static(model).stress()


def propped(parts):
    model = parts.cantilever()
    for name, point in {"knee": (5, 0, 10), "foot": (10, 0, 0)}.items():
        model.add_node(name, point)
    model.add_member("brace1", "foot", "knee", parts.tube)
    model.add_member("brace2", "knee", "tip", parts.tube)
    model.add_member_group("prop", ["brace1", "brace2"])
    model.add_group("feet", ["base", "foot"])
    model.fix("feet")
    model.add_load(NodalLoad("tip", force=(1e4, 0, 0)))
    return model


def test_a_removed_brace_takes_its_nodes_cracks_and_loads_with_it(parts):
    model = propped(parts)
    model.add_crack("brace2", node="tip", half_angle=30, direction=(0, 1, 0))
    model.add_load(LineLoad("prop", force=(0, 0, -1e3)))
    loaded = model.copy()
    with pytest.warns(SeaframeWarning, match="loads on 'prop' are removed"):
        model.remove_member("prop")
    assert list(model.nodes) == ["base", "tip"] and model.groups == {"feet": ("base",)}
    assert static(model).displacement("tip", "x") == pytest.approx(1e4 * 20**3 / 3 / parts.bending)
    loaded.add_mass("knee", 100)
    with pytest.raises(InputError, match="nothing holds the load or the mass on node 'knee'"):
        loaded.remove_member("prop")
    assert len(loaded.members) == 3


def test_members_are_chosen_by_group_pattern_and_elevation(parts):
    model = propped(parts)
    assert model.select_members(pattern="brace?") == ("brace1", "brace2")
    assert model.select_members(top=10) == ("brace1",)
    assert model.select_members(bottom=10, top=12, crossing=True) == ("beam", "brace2")
    assert model.select_members("prop", bottom=9, crossing=True, pattern="*1") == ("brace1",)
    with pytest.raises(InputError, match="unless crossing is true"):
        model.select_members(bottom=3, top=4)
    with pytest.raises(InputError, match="in some samples only"):
        model.select_members(top=np.array([9.0, 11.0]))


def test_a_group_in_a_rigid_link(parts):
    """Two columns under one rigid cap sway alike, and bend out of their plane as two cantilevers."""
    model = parts.cantilever()
    for name, point in {"base2": (6, 0, 0), "tip2": (6, 0, 20), "deck": (3, 0, 20)}.items():
        model.add_node(name, point)
    model.add_member("beam2", "base2", "tip2", parts.tube, theory="euler")
    model.fix("base2")
    model.add_group("tops", ["tip", "tip2"])
    model.add_rigid_link("deck", "tops")
    model.add_load(NodalLoad("deck", force=(0, 1e4, 0)))
    assert static(model).displacement("tip2", "y") == pytest.approx(1e4 * 20**3 / 6 / parts.bending)


@pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
def test_a_sample_of_bands_offsets_and_loads_does_not_depend_on_its_batch(parts):
    spread = np.linspace(0, 1, 70)
    model = parts.cantilever(
        base=(0, 0, -20), tip=(spread, 0, 10), divisions=3, offsets={"end": (0, spread, -1)}, flooded=True
    )
    model.add_corrosion(0.002 + 0.004 * spread, bottom=-12 + 8 * spread, top=12 * spread)
    model.add_damage("beam", dent=0.05 * spread, distance=29 * spread)
    model.add_crack("beam", node="base", half_angle=30, direction=(1, 0, 0))
    model.add_load(PointLoad("beam", distance=10 + 9 * spread, force=(1e4, 0, -1e4)))
    model.sea = Sea(depth=20, drag=1.0, inertia=2.0, wave=Airy(height=6, period=9))

    def asked(model):
        result = static(model)
        return result.displacement("tip", "x"), result.stress(), result.strain_energy(), modes(model, 1).frequency(1)

    together = np.array(asked(model))
    for index in (0, 31, 69):
        assert_allclose(asked(model.sample(index)), together[:, index], rtol=1e-6)
    assert np.isfinite(static(model).along("beam").forces).all()
