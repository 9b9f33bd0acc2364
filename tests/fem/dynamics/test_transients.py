import tracemalloc

import numpy as np
import pytest
from pytest import approx

from seaframe.common import InputError, SeaframeWarning
from seaframe.elements import ApiClay, ApiSand, Soil
from seaframe.fem import Model, Rayleigh, Response, buckling, static, transient
from seaframe.loads import (
    Airy,
    Current,
    Gravity,
    GroundAcceleration,
    History,
    ImposedDisplacement,
    LineLoad,
    LogWind,
    NodalLoad,
    PointLoad,
    Ramp,
    RotorThrust,
    Sea,
    Sine,
    Step,
)


def history(quantity, node="tip", component="x", **keys):
    return Response(quantity, node=node, component=component, over_time="history", **keys)


def oscillator(ratio=0.0):
    """1000 kg on 400 kN/m: 20 rad/s."""
    model = Model()
    model.add_node("tip", (0, 0, 0))
    model.fix("tip", ["y", "z", "rx", "ry", "rz"])
    model.add_spring("tip", x=4e5)
    model.add_dashpot("tip", x=2 * ratio * 2e4)
    model.add_mass("tip", 1e3)
    return model


RELEASED = {"initial_displacement": {"tip": {"x": 0.01}}}


def test_newmarks_first_step():
    result = transient(
        oscillator(), {"u": history("displacement"), "v": history("velocity")}, duration=10, step=0.02, **RELEASED
    )
    assert result["u"][:2] == approx([0.01, 0.0092308], rel=1e-5)
    assert np.hypot(result["u"], result["v"] / 20) == approx(0.01, rel=1e-6)


@pytest.mark.parametrize(
    ("options", "order"), [({}, 2), ({"alpha": -0.2}, 2), ({"beta": 1 / 6}, 2), ({"gamma": 0.7, "beta": 0.4}, 1)]
)
def test_order_of_convergence_in_time(options, order):
    steps, errors = [0.002, 0.001, 0.0005], []
    for step in steps:
        start = {"initial_velocity": {"tip": {"x": 1.0}}}
        result = transient(oscillator(0.05), {"u": history("displacement")}, duration=1, step=step, **start, **options)
        damped = 20 * np.sqrt(1 - 0.05**2)
        errors.append(np.abs(result["u"] - np.exp(-result.time) * np.sin(damped * result.time) / damped).max())
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == approx(order, abs=0.05)


def test_hht_damps_what_the_step_cannot_follow():
    result = transient(oscillator(), {"u": history("displacement")}, duration=8e4, step=1e3, alpha=-0.1, **RELEASED)
    assert abs(result["u"][-1] / result["u"][-41]) ** (1 / 40) == approx(0.9 / 1.1, rel=0.03)


def test_an_unstable_step_is_refused():
    with pytest.raises(InputError, match="unstable"):
        transient(oscillator(), {}, duration=10, step=1.01 * 12**0.5 / 20, beta=1 / 6)
    assert transient(oscillator(), {}, duration=10, step=0.99 * 12**0.5 / 20, beta=1 / 6).usable


def test_resonant_amplitude():
    ratios = np.array([0.02, 0.05])
    for model, damping in (
        (oscillator(ratios), None),
        (oscillator(), Rayleigh(ratio=2 * ratios, frequencies=(10 / np.pi,) * 2)),
    ):
        model.add_load(NodalLoad("tip", force=(400, 0, 0), time=Sine(frequency=10 / np.pi)))
        peak = Response("displacement", node="tip", component="x")
        assert transient(model, {"u": peak}, duration=30, step=0.001, damping=damping)["u"] == approx(
            1e-3 / (2 * ratios), rel=1e-4
        )


def test_ground_acceleration_and_reductions():
    model = oscillator()
    model.add_load(GroundAcceleration((2.0, 0, 0), time=History(time=[0, 10], factor=[1, 1])))
    responses = {
        kind: Response("displacement", node="tip", component="x", over_time=kind)
        for kind in ("min", "mean", "std", "final")
    }
    responses |= {"base": Response("reaction", component="x"), "node": Response("reaction", component="x", node="tip")}
    result = transient(model, responses | {"a": history("acceleration")}, duration=np.pi, step=np.pi / 20000)
    assert [result[name] for name in responses] == approx(
        [-0.01, -0.005, 0.005 / 2**0.5, 0, 4e3, 4e3], rel=1e-4, abs=1e-9
    )
    assert result["a"] == approx(-2 * np.cos(20 * result.time), abs=2e-4)


def pile(parts, layer):
    model = parts.cantilever(base=(0, 0, -30), tip=(0, 0, 10), support=["z", "rz"], divisions=32, theory="timoshenko")
    model.add_mass("tip", 2e4)
    model.soil = Soil(surface=-10, layers=[layer])
    return model


@pytest.mark.parametrize(
    "layer",
    [
        ApiSand(top=0, bottom=20, unit_weight=1e4, friction_angle=33, subgrade_modulus=2e7),
        ApiClay(top=0, bottom=20, unit_weight=8e3, undrained_strength=4e4, strain50=0.01),
    ],
)
def test_energy_balances_with_damping_soil_and_waves(parts, layer):
    model = pile(parts, layer)
    model.sea = Sea(depth=10, drag=1, inertia=2, wave=Airy(height=2, period=5), ramp=1)
    model.add_dashpot("tip", y=2e3)
    model.add_load(NodalLoad("tip", force=(1e5, 5e4, 0), time=Sine(frequency=0.4)))
    names = ("kinetic_energy", "strain_energy", "soil_energy", "damping_energy", "work")
    responses = {name: Response(name, over_time="history") for name in names}
    result = transient(model, responses, duration=4, step=0.01, damping=Rayleigh(ratio=0.03, frequencies=(0.4, 4)))
    assert min(result[name].max() for name in names) > 0.03 * result["work"].max()
    assert sum(result[name] for name in names[:4]) == approx(result["work"], abs=2e-4 * result["work"].max())


STATIC = {
    "sway": {"quantity": "displacement", "node": "tip", "component": "horizontal"},
    "shear": {"quantity": "reaction", "component": "x"},
    "overturning": {"quantity": "reaction", "component": "ry", "about": (1, 0, -30)},
    "clamp": {"quantity": "reaction", "component": "ry", "node": "base"},
    "moment": {"quantity": "member_force", "member": "beam", "node": "base", "component": "ry"},
    "stress": {"quantity": "stress"},
    "crack": {"quantity": "crack_energy", "member": "beam", "node": "base"},
    "energy": {"quantity": "strain_energy"},
    "own": {"quantity": "strain_energy", "member": "beam"},
}


def test_a_slow_wave_gives_the_static_result(parts):
    stiff = type(parts.tube)(
        diameter=1, thickness=0.02, material=type(parts.steel)(young=1e16, poisson=0.3, density=7850)
    )
    model = parts.cantilever(base=(0, 0, -30), tip=(5, 0, 10), section=stiff, divisions=12)
    model.add_crack("beam", node="base", direction=(1, 0, 0), half_angle=40)
    wave = Airy(height=6, period=10, phase=-30)
    model.sea = Sea(depth=30, drag=1, inertia=2, axial_drag=0.1, axial_inertia=0.2, wave=wave, current=Current(speed=1))
    responses = {name: Response(**keys, over_time="final") for name, keys in STATIC.items()}
    moving, still = transient(model, responses, duration=20, step=0.1, alpha=-0.3), static(model)
    assert dict(moving) == approx({name: still.response(response) for name, response in responses.items()}, rel=2e-3)


@pytest.mark.filterwarnings("ignore:A static analysis takes")
@pytest.mark.parametrize("second_order", [False, True])
def test_slow_loads_give_the_static_result(parts, second_order):
    model = parts.cantilever(divisions=12)
    model.fix("tip", ["y"])
    model.add_spring("tip", x=1e5)
    model.add_crack("beam", node="base", direction=(1, 1, 0), half_angle=40)
    model.wind = LogWind(speed=30, roughness=0.01, drag=1)
    for load in (
        Gravity(),
        NodalLoad("tip", force=(0, 0, -2e6)),
        RotorThrust("tip", diameter=5, coefficient=0.5),
        ImposedDisplacement("tip", y=0.01),
        LineLoad("beam", force=(1e3, 0, 0), time=Ramp(duration=5)),
        PointLoad("beam", 7.3, force=(1e4, 1e5, 0), time=Step(start=1)),
    ):
        model.add_load(load)
    responses = {name: Response(**keys, over_time="final") for name, keys in STATIC.items()}
    moving = transient(model, responses, duration=100, step=1, alpha=-1 / 3, second_order=second_order, frames=3)
    still = static(model, second_order=second_order)
    assert dict(moving) == approx({name: still.response(response) for name, response in responses.items()}, rel=1e-3)
    assert list(moving.frame_times) == [0, 50, 100]
    assert moving.along("beam", -1).displacement[-1] == approx(still.displacements[1, :3], rel=1e-4)


def test_stress_under_a_point_load_inside_an_element(parts):
    model = parts.cantilever(tip=(8, 0, 0), support=["x", "y", "z", "rx"])
    model.fix("tip", ["y", "z"])
    model.add_load(PointLoad("beam", 3.0, force=(0, 0, 1e5)))
    assert transient(model, {"s": Response("stress")}, duration=1, step=0.5)["s"] == approx(
        1e5 * 15 / 8 * 0.5 / parts.inertia
    )


def test_relative_velocity_adds_damping(parts):
    """In a current U, drag damps motion along it by ρ·Cd·D·U per metre."""
    stiff = type(parts.tube)(diameter=1, thickness=0.02, material=type(parts.steel)(young=1e15, poisson=0.3, density=0))
    model = parts.cantilever(base=(0, 0, -10), tip=(0, 0, 0), section=stiff, support=["y", "z", "rx", "ry", "rz"])
    model.add_spring("base", x=1e6)
    model.add_mass("base", 1e5)
    model.sea = Sea(depth=10, drag=1, inertia=2, current=Current(speed=2))
    start = {"initial_displacement": {"base": {"x": 1e-3}}}
    result = transient(model, {"u": history("displacement", "base")}, duration=6, step=0.002, **start)
    mass = 1e5 + 1025 * np.pi / 4 * 10
    decay = 1025 * 2 * 10 / (2 * mass)
    pace, time = np.sqrt(1e6 / mass - decay**2), result.time
    free = 1e-3 * np.exp(-decay * time) * (np.cos(pace * time) + decay / pace * np.sin(pace * time))
    assert result["u"] == approx(20500 / 1e6 + free, abs=1e-6)


def test_memory_does_not_grow_with_the_steps(parts):
    model = parts.cantilever(divisions=10)
    model.add_load(NodalLoad("tip", force=(1e4, 0, 0), time=Step()))
    peaks = []
    for steps in (10, 1000, 20_000):
        tracemalloc.start()
        transient(model, {"u": Response("displacement", node="tip", component="x")}, duration=steps / 100, step=0.01)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 20 * 20_000


def test_bad_requests_are_named(parts):
    model = parts.cantilever()
    with pytest.raises(InputError, match="response 'u': unknown node 'top'"):
        transient(model, {"u": history("displacement", "top")}, duration=1, step=0.1)
    with pytest.raises(InputError, match="above the limit"):
        transient(model, {}, duration=1e9, step=0.1)
    with pytest.raises(InputError, match="supported component"):
        transient(model, {}, duration=1, step=0.1, initial_velocity={"base": {"x": 1}})
    model.add_load(NodalLoad("tip", force=(1, 0, 0), time=Sine(frequency=3)))
    with pytest.warns(SeaframeWarning, match="fewer than 10 time steps"):
        transient(model, {}, duration=1, step=0.1)


def test_a_model_with_nothing_free(parts):
    model = parts.cantilever(tip=(10, 0, 0))
    model.fix("tip")
    model.add_load(Gravity())
    stress = parts.weight * 100 / 12 * 0.5 / parts.inertia
    assert static(model, second_order=True).stress() == approx(stress)
    result = transient(model, {"s": Response("stress"), "e": Response("strain_energy")}, duration=1, step=0.5)
    assert [result["s"], result["e"]] == approx([stress, parts.weight**2 * 1e5 / (1440 * parts.bending)])


def test_one_cracked_element_under_slow_member_loads(parts):
    model = parts.cantilever(tip=(12, 0, 16))
    model.add_spring("tip", x=1e6)
    model.add_crack("beam", node="base", direction=(-1, 0, 0), half_angle=100)
    model.add_load(Gravity())
    model.add_load(PointLoad("beam", 7.3, force=(1e5, 1e4, 0), time=Ramp(duration=50)))
    responses = {name: Response(**keys, over_time="final") for name, keys in STATIC.items()}
    moving = transient(model, responses, duration=200, step=2, alpha=-1 / 3)
    with pytest.warns(SeaframeWarning, match="full size"):
        still = static(model)
    assert dict(moving) == approx({name: still.response(response) for name, response in responses.items()}, rel=1e-6)


def test_other_analyses_say_what_they_do_with_a_load_in_time(parts):
    model = parts.cantilever(divisions=8)
    model.add_load(NodalLoad("tip", force=(0, 0, -1e6)))
    model.add_load(NodalLoad("tip", force=(0, 0, -1e6), time=Step()))
    with pytest.warns(SeaframeWarning, match="full size"):
        assert static(model).reaction("z") == approx(2e6)
    with pytest.warns(SeaframeWarning, match="P-delta keeps the axial forces of the start"):
        transient(model, {}, duration=1, step=0.5, second_order=True)
    with pytest.warns(SeaframeWarning, match="leave them out"):
        assert buckling(model).factor() == approx(np.pi**2 * parts.bending / 1600e6, rel=1e-4)
