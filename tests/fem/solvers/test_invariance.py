"""A batch equals single runs by every strategy, and a model equals its rotated, renumbered or reversed twin."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from seaframe.common import set_threads
from seaframe.elements import ApiClay, ApiSand, Material, Rectangle, Soil, Tube
from seaframe.fem import Model, Rayleigh, Response, buckling, mass, modes, static, transient
from seaframe.fem.solvers import strategy
from seaframe.loads import (
    Airy,
    Buoyancy,
    Current,
    Gravity,
    ImposedDisplacement,
    LineLoad,
    LogWind,
    MarineGrowth,
    NodalLoad,
    PointLoad,
    Sea,
    Sine,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*too coarsely", "ignore:.*a `time`")
LOADS = [
    "force",
    "line",
    "place",
    "settlement",
    "height",
    "period",
    "heading",
    "depth",
    "drag",
    "growth",
    "wind",
    "mass",
]
FEW = ["crack", "orientation", "spring", "brace", "offset"]
MOST = ["young", "poisson", "density", "wall", "width", "top", "up", "taper"]
SOIL = ["friction", "strength", "boundary", "scour"]


def frame(scale, *, piles=False, divisions=1):
    """A small skew platform with one of everything. `scale(name)` multiplies the input of that name."""
    steel = Material(young=2.1e11 * scale("young"), poisson=0.3 * scale("poisson"), density=7850 * scale("density"))
    leg = Tube(diameter=1.2, thickness=0.03 * scale("wall"), material=steel)
    slim = Tube(diameter=0.9 * scale("taper"), thickness=0.02, material=steel)
    deck = Rectangle(width=0.3 * scale("width"), height=0.5, material=steel)
    model, options = Model(), {"divisions": divisions}
    for name, (x, y) in {"a": (8, 0), "b": (-4, 7), "c": (-5, -6)}.items():
        model.add_node(f"{name}0", (x, y, -20))
        model.add_node(f"{name}1", (0.8 * x, 0.8 * y, -6))
        model.add_node(f"{name}2", (0.6 * x * scale("top"), 0.6 * y, 8 * scale("top")))
        model.add_member(f"{name}low", f"{name}0", f"{name}1", leg, flooded=True, **options)
        model.add_member(f"{name}high", f"{name}1", f"{name}2", leg, end_section=slim, **options)
        if piles:
            model.add_node(f"{name}toe", (1.2 * x, 1.2 * y, -40))
            model.add_member(f"{name}pile", f"{name}0", f"{name}toe", leg, divisions=6)
        else:
            model.fix(f"{name}0", "pinned" if name == "a" else "fixed")
    for one, two in ("ab", "bc", "ca"):
        model.add_member(f"deck{one}", f"{one}2", f"{two}2", deck, up=(0.3 * scale("up"), 0, 1), **options)
        brace = Tube(diameter=0.6 * (scale("brace") if one == "a" else 1), thickness=0.02, material=steel)
        hinges = {"start": ["ry", "rz"], "end": ["ry"]}
        model.add_member(f"brace{one}", f"{one}0", f"{two}1", brace, releases=hinges, theory="euler", **options)
    model.add_node("crane", (5, 1, 12))
    model.add_rigid_link("crane", "a2")
    model.add_spring("a0", rx=1e8 * scale("spring"), ry=2e8)
    model.add_mass("b2", 4e4 * scale("mass"), inertia=(1e4, 2e4, 3e4), offset=(1, 0, scale("offset")))
    model.add_crack(
        "blow", node="b0", direction=(1, 0, 0), half_angle=50 * scale("crack"), orientation=scale("orientation")
    )
    model.add_crack("bracea", node="b1", direction=(0, 0, 1), length=0.3)
    growth = [MarineGrowth(top=1, bottom=-11, thickness=0.08 * scale("growth"), density=1300)]
    wave = Airy(height=6 * scale("height"), period=9 * scale("period"), heading=30 * scale("heading"), phase=-20)
    model.sea = Sea(
        depth=20 * scale("depth"),
        drag=scale("drag"),
        inertia=1.8,
        wave=wave,
        current=Current(speed=1),
        marine_growth=growth,
    )
    model.wind = LogWind(speed=30 * scale("wind"), roughness=0.001, drag=0.7)
    model.add_load(Gravity())
    model.add_load(Buoyancy())
    model.add_load(NodalLoad("crane", force=(1e5 * scale("force"), 0, -3e5), time=Sine(frequency=0.5)))
    model.add_load(LineLoad("decka", force=(0, 1e3, -1e4 * scale("line")), end_force=(0, 0, 0)))
    model.add_load(PointLoad("deckb", 3 * scale("place"), force=(1e4, 0, -5e4), moment=(0, 1e4, 0)))
    if piles:
        boundary = 7.3 * scale("boundary")
        sand = {"friction_angle": 33 * scale("friction"), "subgrade_modulus": 2e7, "skin_friction": 0.4}
        clay = {"undrained_strength": 8e4 * scale("strength"), "strain50": 0.01, "axial": True}
        layers = [
            ApiSand(top=0, bottom=boundary, unit_weight=1e4, **sand),
            ApiClay(top=boundary, bottom=30, unit_weight=8e3, **clay),
        ]
        model.soil = Soil(surface=-20, layers=layers, scour=scale("scour"))
    else:
        model.add_load(ImposedDisplacement("c0", z=-0.01 * scale("settlement")))
    return model


def batch(names, count, seed=0, **options):
    random = np.random.default_rng(seed)
    factors = {name: random.uniform(0.85, 1.15, count) for name in names}
    return frame(lambda name: factors.get(name, 1.0), **options)


def statics(model, **options):
    result = static(model, **options)
    along = result.along("deckb")
    values = [
        result.displacements,
        result.reactions,
        along.forces,
        along.displacement,
        result.along("bracea").displacement,
    ]
    values += [
        result.displacement("crane", "horizontal"),
        result.reaction("ry"),
        result.stress(),
        result.strain_energy(),
    ]
    return [*values, result.crack_energy("blow", "b0"), result.member_force("ahigh", "a2", "x"), mass(model)]


def assert_like_a_loop(analyse, model, tolerance=1e-9):
    together = analyse(model)
    for sample in (0, model.samples // 2, model.samples - 1):
        for many, one in zip(together, analyse(model.sample(sample)), strict=True):
            np.testing.assert_allclose(many[sample], one, rtol=0, atol=tolerance * np.abs(one).max())


@pytest.mark.parametrize("name", LOADS + FEW + MOST)
def test_each_input_alone(name):
    assert_like_a_loop(statics, batch([name], 9))


@pytest.mark.parametrize("seed", range(4))
def test_random_sets_of_inputs(seed):
    names = np.random.default_rng(seed).choice(LOADS + FEW + MOST, 6, replace=False)
    assert_like_a_loop(statics, batch(names, 75, seed))


@pytest.mark.parametrize("names", [LOADS, LOADS + FEW, LOADS + FEW + MOST])
def test_every_route_gives_the_same_answer(names, monkeypatch):
    model, found = batch(names, 150), []
    for few in (-1, 1000):
        monkeypatch.setattr(strategy, "FEW", few)
        found.append(static(model).displacements)
    found.append([static(model.sample(sample)).displacements for sample in range(0, 150, 50)])
    np.testing.assert_allclose(found[0], found[1], atol=1e-11)
    np.testing.assert_allclose(found[0][::50], found[2], atol=1e-11)


def test_threads_do_not_change_the_answer():
    model = batch(LOADS + FEW, 3000)
    both = static(model).displacement("a2", "x")
    set_threads(1)
    try:
        np.testing.assert_allclose(static(model).displacement("a2", "x"), both, rtol=1e-12)
    finally:
        set_threads(None)


@pytest.mark.parametrize(("piles", "second_order"), [(True, False), (False, True), (True, True)])
def test_soil_and_second_order(piles, second_order):
    model = batch(LOADS + FEW + MOST + SOIL, 11, piles=piles, divisions=2)
    assert_like_a_loop(lambda item: statics(item, second_order=second_order), model, 1e-7)


@pytest.mark.parametrize(("names", "piles"), [(["force"], False), (FEW, False), (LOADS + MOST + SOIL, True)])
def test_modes_and_buckling(names, piles):
    def analyse(model):
        return [modes(model, 4).frequencies, buckling(model, 2).factors]

    assert_like_a_loop(analyse, batch(names, 11, piles=piles, divisions=3), 1e-8)


def test_motion_in_time():
    responses = {
        "sway": Response("displacement", node="crane", component="x", over_time="history"),
        "shear": Response("reaction", component="horizontal"),
        "stress": Response("stress"),
        "energy": Response("strain_energy", over_time="mean"),
    }
    damping = Rayleigh(ratio=0.02, frequencies=(0.5, 5))
    model = batch(LOADS + FEW + MOST + SOIL, 11, piles=True, divisions=2)
    assert_like_a_loop(
        lambda item: list(transient(item, responses, duration=4, step=0.1, damping=damping).values()), model, 1e-6
    )


def space_frame(parts, seed, turn, shuffle=False, reverse=False):
    random, model = np.random.default_rng(seed), Model()
    points, pairs = random.uniform(-8, 8, (6, 3)), [(0, 2), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5), (1, 5)]
    vectors = random.normal(size=(len(pairs), 4, 3)) @ turn.T
    for node in np.random.default_rng(1).permutation(6) if shuffle else range(6):
        model.add_node(f"n{node}", turn @ points[node])
    beam, narrow = (
        Rectangle(width=0.3, height=0.7, material=parts.steel),
        Tube(diameter=0.6, thickness=0.03, material=parts.steel),
    )
    for index in reversed(range(len(pairs))) if shuffle else range(len(pairs)):
        name, ends, (up, line, force, crack) = f"m{index}", [f"n{node}" for node in pairs[index]], vectors[index]
        sections = [parts.tube, narrow] if index % 2 else [beam, beam]
        order = -1 if reverse else 1
        hinge = {"end" if reverse else "start": ["ry"]} if index in (2, 3) else None
        first, second = sections[::order]
        model.add_member(name, *ends[::order], first, end_section=second, up=up, releases=hinge, divisions=3)
        length = np.linalg.norm(points[pairs[index][0]] - points[pairs[index][1]])
        model.add_load(LineLoad(name, *(1e3 * line, 1e3 * force)[::order]))
        model.add_load(PointLoad(name, length * (0.7 if reverse else 0.3), force=1e4 * force, moment=1e4 * line))
        if index % 2:
            model.add_crack(name, node=ends[index % 3 > 0], direction=crack, half_angle=70, orientation=25 * order)
    model.fix("n0")
    model.fix("n1", "pinned")
    model.add_mass("n4", 1e4, offset=turn @ [1, 2, 0])
    return model


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("change", ["rotated", "renumbered", "reversed"])
def test_a_twin_gives_the_same_answer(parts, seed, change):
    turn = Rotation.random(rng=seed).as_matrix() if change == "rotated" else np.eye(3)
    models = (
        space_frame(parts, seed, np.eye(3)),
        space_frame(parts, seed, turn, change == "renumbered", change == "reversed"),
    )
    first, second = map(static, models)
    order = [list(models[1].nodes).index(name) for name in models[0].nodes]
    back = (second.displacements[order].reshape(-1, 3) @ turn).reshape(-1, 6)
    np.testing.assert_allclose(back, first.displacements, atol=1e-9 * np.abs(back).max())
    np.testing.assert_allclose(
        [second.strain_energy(), second.stress()], [first.strain_energy(), first.stress()], rtol=1e-9
    )
    np.testing.assert_allclose(*(modes(model, 4).frequencies for model in models), rtol=1e-9)
    np.testing.assert_allclose(*(buckling(model).factors for model in models), rtol=1e-9)


@pytest.mark.parametrize("names", [["height"], ["force"], ["height", "crack", "growth", "wind"]])
def test_the_seas_load_summed_in_its_kernel_with_a_factor(names):
    def analyse(model):
        return statics(model, factors={"sea": 1.35, "default": 1.1})

    assert_like_a_loop(analyse, batch(names, 200))
