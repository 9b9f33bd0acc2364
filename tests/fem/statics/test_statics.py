import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from seaframe.common import GRAVITY, ConvergenceError, InputError, MechanismError, SeaframeWarning
from seaframe.elements import GeneralSection, Rectangle, Tube, crack_compliance
from seaframe.fem import Model, Response, mass, static, volume
from seaframe.loads import (
    Buoyancy,
    Current,
    Gravity,
    ImposedDisplacement,
    LineLoad,
    MarineGrowth,
    NodalLoad,
    PointLoad,
    Sea,
)


@pytest.mark.parametrize(
    ("up", "reverse", "nudge", "sway"),
    [(None, False, 0, 12.698), ((0, 1, 0), False, 0, 50.794), (None, True, 0, 12.698), (None, False, 1e-12, 12.698)],
)
def test_axes_of_vertical_members(parts, up, reverse, nudge, sway):
    section = GeneralSection(area=0.01, inertia_y=8e-5, inertia_z=2e-5, torsion=1e-5, material=parts.steel)
    model = parts.cantilever(tip=(0, nudge, 4), section=section, up=up, reverse=reverse)
    model.add_load(NodalLoad("tip", force=(10e3, 0, 0)))
    result = static(model)
    assert result.displacement("tip", "x") == approx(sway / 1000, rel=1e-4)
    assert result.reaction("ry", "base") == approx(-40e3)


@pytest.mark.parametrize("reverse", [False, True])
def test_member_forces_follow_releases_and_member_loads(parts, reverse):
    model = parts.cantilever(tip=(8, 0, 0), reverse=reverse, releases={"start" if reverse else "end": ["ry", "rz"]})
    model.fix("tip")
    model.add_load(PointLoad("beam", 4.0, force=(0, 0, -40e3)))
    result = static(model)
    assert [result.reaction("z", "base"), result.reaction("z", "tip")] == approx([27.5e3, 12.5e3])
    assert abs(result.member_force("beam", "base", "ry")) == approx(60e3)
    assert result.member_force("beam", "tip", "ry") == approx(0, abs=1e-6)
    along = result.along("beam")
    middle = np.abs(along.distance - 4).argmin()
    assert along.displacement[middle, 2] == approx(-7 * 40e3 * 8**3 / (768 * parts.bending))
    assert np.abs(along.displacement[[0, -1]]).max() < 1e-15
    assert result.strain_energy() == approx(-20e3 * along.displacement[middle, 2])


@pytest.mark.parametrize("divisions", [1, 4])
@pytest.mark.parametrize("reverse", [False, True])
def test_self_weight_is_in_the_member_forces(parts, divisions, reverse):
    model = parts.cantilever(divisions=divisions, reverse=reverse)
    model.add_load(Gravity())
    along = static(model).along("beam")
    assert along.forces[:, 0] == approx(-parts.weight * (20 - along.coordinates[:, 2]), abs=1e-6)


def test_offset_mass(parts):
    model = parts.cantilever()
    model.add_mass("tip", 50e3, offset=(2, 0, 0))
    model.add_load(Gravity())
    assert static(model).reaction("ry", "base") == approx(-100e3 * GRAVITY)
    assert mass(model) == approx(50e3 + 20 * parts.area * parts.density)
    assert volume(model) == approx(20 * parts.area)


def test_results_are_never_stale(parts):
    walls, results = np.array([0.02]), []
    for wall in (0.02, 0.03, 0.02):
        walls[0] = wall
        model = parts.cantilever(section=Tube(diameter=1.0, thickness=walls, material=parts.steel))
        model.add_load(NodalLoad("tip", force=(10e3, 0, 0)))
        results.append(static(model))
        model.add_load(NodalLoad("tip", force=(1e9, 0, 0)))
    assert [1000 * result.displacement("tip", "x")[0] for result in results] == approx(
        [17.171, 11.799, 17.171], rel=1e-4
    )


def test_timoshenko_cantilever_under_a_triangular_load(parts):
    section = Rectangle(width=0.2, height=0.6, material=parts.steel)
    model = parts.cantilever(tip=(2, 0, 0), section=section, theory="timoshenko")
    model.add_load(LineLoad("beam", force=(0, 0, 1e5), end_force=(0, 0, 0)))
    shear = 13 / 15.3 * 0.12 * parts.young / 2.6
    expected = 1e5 * 2**4 / (30 * parts.young * 0.2 * 0.6**3 / 12) + 1e5 * 2**2 / (6 * shear)
    assert static(model).displacement("tip", "z") == approx(expected, rel=1e-12)


def test_one_tapered_element_is_exact(parts):
    foot, head = (Tube(diameter=d, thickness=t, material=parts.steel) for d, t in ((5, 0.04), (1.5, 0.015)))
    model = parts.cantilever(tip=(0, 0, 60), section=foot, end_section=head)
    model.add_load(LineLoad("beam", force=(1e3, 0, 0)))
    model.add_load(PointLoad("beam", 41.0, moment=(0, 2e5, 0)))

    def curvature(z):
        diameter, wall = 5 - 3.5 * z / 60, 0.04 - 0.025 * z / 60
        moment = 500 * (60 - z) ** 2 + 2e5 * (z < 41)
        return moment / (parts.young * np.pi / 64 * (diameter**4 - (diameter - 2 * wall) ** 4)), moment

    result = static(model)
    sway = quad(lambda z: curvature(z)[0] * (60 - z), 0, 60, points=[41])[0]
    assert result.displacement("tip", "x") == approx(sway, rel=1e-8)
    assert result.along("beam").displacement[-1, 0] == approx(sway, rel=1e-8)
    assert result.strain_energy() == approx(quad(lambda z: np.prod(curvature(z)) / 2, 0, 60, points=[41])[0], rel=1e-8)


def test_the_peak_stress_between_stations_is_found(parts):
    model = parts.cantilever(tip=(10, 0, 0), support=["x", "y", "z", "rx"])
    model.fix("tip", ["y", "z"])
    model.add_load(LineLoad("beam", force=(0, 0, 0), end_force=(0, 0, -1e4)))
    assert static(model).stress() == approx(1e4 * 100 / (9 * 3**0.5) * 0.5 / parts.inertia, rel=2e-4)


def test_settlement_and_combinations(parts):
    model = parts.cantilever(tip=(10, 0, 0))
    model.fix("tip", ["z"])
    model.add_load(ImposedDisplacement("tip", z=-0.01, case="settlement"))
    model.add_load(LineLoad("beam", force=(0, 0, -1e3), case="live"))
    prop = -3 * parts.bending * 0.01 / 1000
    assert static(model, factors={"settlement": 1}).reaction("z", "tip") == approx(prop)
    result = static(model, factors={"settlement": np.array([1.0, 2.0]), "live": 1.5})
    assert result.reaction("z", "tip") == approx(prop * np.array([1, 2]) + 1.5 * 3750)
    assert result.displacement("tip", "z") == approx([-0.01, -0.02])
    assert result.reaction("z") == approx([15e3, 15e3])
    with pytest.raises(InputError, match="Did you mean 'live'"):
        static(model, factors={"life": 1})


def test_rigid_link_and_foundation_matrix(parts):
    model = parts.cantilever(support=None)
    stiffness = np.diag([5e8, 5e8, 2e9, 1e10, 1e10, 7e8])
    stiffness[0, 4] = stiffness[4, 0] = -2e9
    model.add_spring("base", matrix=stiffness)
    model.add_node("hub", (0, 0, 25))
    model.add_rigid_link("hub", "tip")
    model.add_load(NodalLoad("hub", force=(1e4, 0, 0)))
    wrench = np.array([1e4, 0, 0, 0, 25e4, 0])
    sway = wrench @ np.linalg.solve(stiffness, wrench) / 1e4 + 1e4 * (25**3 - 5**3) / (3 * parts.bending)
    result = static(model)
    assert result.displacement("hub", "x") == approx(sway)
    assert result.displacements[2, 0] == approx(sway)
    assert result.strain_energy() == approx(5e3 * sway)
    assert result.reactions[0] == approx(-wrench, abs=1e-6)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("compliance", ["full", "springs"])
def test_a_cracked_cantilever_adds_the_cracks_compliance(parts, reverse, compliance):
    tip = np.array([2e5, -1e5, 5e4, 1e5, 2e5, -3e5])
    root = tip + [0, 0, 0, 0, -10 * tip[2], 10 * tip[1]]
    intact, cracked = (parts.cantilever(tip=(10, 0, 0), reverse=reverse) for _ in range(2))
    turn = -90 if reverse else 90
    cracked.add_crack("beam", node="base", direction=(3, 0, -1), orientation=turn, half_angle=50, compliance=compliance)
    for model in (intact, cracked):
        model.add_load(NodalLoad("tip", force=tip[:3], moment=tip[3:]))
    jump = crack_compliance(parts.tube, half_angle=50, compliance=compliance) @ root
    before, after = static(intact), static(cracked)
    assert after.displacements[1] - before.displacements[1] == approx(jump + [0, 10 * jump[5], -10 * jump[4], 0, 0, 0])
    assert after.crack_energy("beam", "base") == approx(jump @ root / 2)
    assert after.strain_energy() == approx(after.displacements[1] @ tip / 2)
    assert after.strain_energy("beam") == approx(before.strain_energy())


def test_own_crack_springs_under_a_line_load(parts):
    model = parts.cantilever(tip=(10, 0, 0))
    model.fix("tip")
    for node in ("base", "tip"):
        model.add_crack("beam", node=node, direction=(0, 0, 1), stiffness=(1e12, 4e8))
    model.add_load(LineLoad("beam", force=(0, 0, -1e4)))
    moment = 1e4 * 100 / 12 / (1 + 2 * parts.bending / (4e8 * 10))
    assert static(model).response(Response("reaction", node="base", component="ry")) == approx(-moment)


def test_growth_and_flooding_in_weight_and_buoyancy(parts):
    model = parts.cantilever(base=(0, 0, -30), tip=(0, 0, 10), flooded=True)
    model.sea = Sea(
        depth=30, drag=1, inertia=2, marine_growth=[MarineGrowth(top=2, bottom=-7.3, thickness=0.1, density=1300)]
    )
    model.add_load(Gravity())
    growth = np.pi / 4 * (1.2**2 - 1)
    with pytest.warns(SeaframeWarning, match="buoyancy"):
        assert static(model).reaction("z") == approx(40 * parts.weight + 9.3 * growth * 1300 * GRAVITY)
    model.add_load(Buoyancy(case="lift"))
    assert static(model, factors={"lift": 1}).reaction("z") == approx(
        -1025 * GRAVITY * (30 * parts.area + 7.3 * growth)
    )


def test_current_on_one_element_gives_the_exact_state(parts):
    model = parts.cantilever(base=(0, 0, -30), tip=(0, 0, 13))
    model.sea = Sea(depth=30, drag=1, inertia=2, current=Current(speed=2))
    load, result = 2050, static(model)
    assert result.displacement("tip", "x") == approx(load * 30**3 * (4 * 43 - 30) / (24 * parts.bending))
    assert result.strain_energy() == approx(load**2 * 30**5 / (40 * parts.bending), rel=1e-7)
    assert result.stress() == approx(load * 450 * 0.5 / parts.inertia)


def test_beam_column(parts):
    axial = 0.7 * np.pi**2 * parts.bending / 400
    model = parts.cantilever(support=["x", "y", "z", "rz"], divisions=8)
    model.fix("tip", ["x", "y"])
    model.add_load(NodalLoad("tip", force=(0, 0, -axial)))
    model.add_load(LineLoad("beam", force=(1e3, 0, 0)))
    k = np.sqrt(axial / parts.bending)
    result = static(model, second_order=True)
    assert np.abs(result.along("beam").forces[:, 4]).max() == approx(1e3 / k**2 * (1 / np.cos(10 * k) - 1), rel=2e-4)
    assert result.member_force("beam", "base", "ry") == approx(0, abs=1e-3)
    with pytest.raises(ConvergenceError, match="buckling"):
        static(model, second_order=True, factors={"default": 1.5})
    with pytest.warns(SeaframeWarning, match="In 1 sample: the structure buckles"):
        assert list(static(model, second_order=True, factors={"default": np.array([1, 1.5])}).usable) == [True, False]


def test_a_long_chain_is_solved_when_held_and_refused_when_pinned(parts):
    model = Model()
    for node in range(1501):
        model.add_node(f"n{node}", (0, 0, node / 75))
    for node in range(1500):
        model.add_member(f"m{node}", f"n{node}", f"n{node + 1}", parts.tube, theory="euler")
    model.add_load(NodalLoad("n1500", force=(1e4, 0, 0)))
    model.fix("n0", ["x", "y", "z", "rx", "rz"])
    with pytest.raises(MechanismError, match="n1500.* in x"):
        static(model)
    model.fix("n0")
    assert static(model).displacement("n1500", "x") == approx(1e4 * 8000 / (3 * parts.bending), rel=1e-6)


@pytest.mark.parametrize("tip", [(0, 0, 20), (3.1, 4.7, 11.3)])
@pytest.mark.parametrize("released", [["ry"], ["rx"], ["x"], ["y"]])
def test_a_release_that_frees_a_cantilever_is_a_mechanism(parts, tip, released):
    with pytest.raises(MechanismError, match="tip"):
        static(parts.cantilever(tip=tip, releases={"start": released}))


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda m, p: m.add_node("tip", (0, 0, 1)), "already used"),
        (lambda m, p: m.add_node("a", (0, np.nan, 1)), "node 'a': position must be a finite"),
        (lambda m, p: m.add_member("b", "base", "tipp", p.tube), "member 'b': unknown node 'tipp'. Did you mean 'tip'"),
        (lambda m, p: m.add_member("b", "base", "tip", p.tube, up=(0, 0, 2)), "up .* no part normal"),
        (lambda m, p: m.add_member("b", "base", "tip", p.tube, releases={"start": ["rx"], "end": ["rx"]}), "spin"),
        (
            lambda m, p: m.add_crack("beam", node="base", direction=(1, 0, 0), half_angle=130),
            "at most 120, but it is 130",
        ),
        (lambda m, p: m.add_crack("beam", node="base", direction=(1, 0, 0)), "exactly one"),
        (lambda m, p: m.add_spring("tip", matrix=-np.eye(6)), "positive semi-definite"),
        (lambda m, p: m.add_load(PointLoad("beam", 21.0)), "within the length"),
        (lambda m, p: m.add_load(ImposedDisplacement("tip", x=1)), "add a support"),
        (lambda m, p: m.add_load(Buoyancy()), "needs a sea"),
        (lambda m, p: m.add_node("loose", (1, 1, 1)), "nothing holds node 'loose'"),
        (lambda m, p: [m.add_node("twin", (0, 0, 20)), m.add_member("b", "tip", "twin", p.tube)], "'b' has no length"),
        (lambda m, p: [m.add_mass("tip", np.ones(2)), m.add_mass("tip", np.ones(3))], r"one length.*\[2, 3\]"),
    ],
)
def test_bad_input_is_named(parts, build, words):
    model = parts.cantilever()
    with pytest.raises(InputError, match=words):
        build(model, parts)
        static(model)


def test_only_the_impossible_samples_have_no_answer(parts):
    with pytest.warns(SeaframeWarning, match="In 1 sample"):
        model = parts.cantilever(support=["x", "y", "z", "rx", "rz"])
        model.add_crack("beam", node="base", direction=(1, 0, 0), half_angle=np.array([0, 0, 150, 0]))
        model.add_spring("base", ry=np.array([0, 1e9, 1e9, 2e9]))
        model.add_load(NodalLoad("tip", force=(1e4, 0, 0)))
        result = static(model)
    sway = 1e4 * 8000 / (3 * parts.bending) + 4e6 / np.array([np.nan, 1e9, np.nan, 2e9])
    assert result.displacement("tip", "x") == approx(sway, nan_ok=True)
    assert list(np.isnan(result.stress())) == [True, False, True, False]


def test_a_truss_needs_its_pins_held_in_rotation(parts):
    model, hinges = Model(), {"start": ["ry", "rz"], "end": ["ry", "rz"]}
    for name, position in {"left": (-4, 0, 0), "right": (4, 0, 0), "apex": (0, 0, 3)}.items():
        model.add_node(name, position)
        model.fix(name, ["y"] if name == "apex" else "pinned")
    for side in ("left", "right"):
        model.add_member(side, side, "apex", parts.tube, releases=hinges)
    model.add_load(NodalLoad("apex", force=(0, 0, -6e4)))
    with pytest.raises(MechanismError, match="support that rotation"):
        static(model)
    for name in model.nodes:
        model.fix(name, ["rx", "ry", "rz"])
    result = static(model)
    assert result.member_force("left", "apex", "x") == approx(-5e4)
    assert result.reaction("ry", about=(np.array([0.0, 1, 2]), 0, 0)) == approx([0, 6e4, 12e4], abs=1e-6)


def test_an_unloaded_member_has_no_stress_and_an_absurd_one_is_refused(parts):
    assert static(parts.cantilever()).stress() == 0
    with np.errstate(all="ignore"), pytest.raises(InputError, match="node 'tip'"):
        static(parts.cantilever(section=Tube(diameter=1, thickness=1e-302, material=parts.steel)))


def test_a_group_of_members_takes_a_line_load_and_gives_results(parts):
    model = parts.cantilever(tip=(0, 0, 5))
    for name, start, z in (("middle", "tip", 12), ("upper", "middle", 20)):
        model.add_node(name, (0, 0, z))
        model.add_member(name, start, name, parts.tube, theory="euler")
    model.add_member_group("mast", ["middle", "upper"])
    load = np.linspace(1e3, 2e3, 9)
    model.add_load(LineLoad("mast", force=(load, 0, 0)))
    result = static(model)
    assert result.stress("mast") == approx(load * 15**2 / 4 / parts.inertia)
    assert result.strain_energy("mast") == approx(load**2 * 15**5 / (40 * parts.bending))
    with pytest.raises(InputError, match="'mast' is a group of members; name one"):
        result.along("mast")
