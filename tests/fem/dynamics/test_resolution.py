"""Loads that are brief beside the time step, and the warnings about the step and the mesh."""

import numpy as np
import pytest

from seaframe.common.errors import collect_warnings
from seaframe.fem import Model, Rayleigh, Response, transient
from seaframe.loads import (
    Airy,
    GroundAcceleration,
    History,
    LineLoad,
    NodalLoad,
    PowerWind,
    Ramp,
    RotorThrust,
    Sea,
    Sine,
    Step,
    Turbulence,
    WaveComponents,
    WindArea,
)

MASS, OMEGA = 1e4, np.pi


def oscillator(*loads, omega=OMEGA):
    model = Model()
    model.add_node("tip", (0, 0, 50))
    model.fix("tip", ["y", "z", "rx", "ry", "rz"])
    model.add_mass("tip", MASS)
    model.add_spring("tip", x=MASS * omega**2)
    for load in loads:
        model.add_load(load)
    return model


def run(model, duration=5, step=0.05, **options):
    sway = {"sway": Response("displacement", node="tip", component="x")}
    with collect_warnings() as log:
        result = transient(model, sway, duration=duration, step=step, **options)
    return result["sway"], " ".join(log.sentences())


def push(time, force=1e6):
    return NodalLoad("tip", force=(force, 0, 0), time=time)


@pytest.mark.parametrize("start", [0.0, 0.004, 0.99, 1.0, 1.01, 1.02])
@pytest.mark.parametrize("kind", ["history", "steps", "ramps", "ground"])
def test_a_brief_impact_keeps_its_impulse_wherever_it_falls(kind, start):
    spike = History(time=start + np.array([0, 0.01, 0.02]), factor=[0, 1, 0])
    loads = {
        "history": [push(spike)],
        "steps": [push(Step(start=start)), push(Step(start=start + 0.01), -1e6)],
        "ramps": [push(Ramp(start=start, duration=0.01)), push(Ramp(start=start + 0.01, duration=0.01), -1e6)],
        "ground": [GroundAcceleration(acceleration=(1e6 / MASS, 0, 0), time=spike)],
    }[kind]
    sway, said = run(oscillator(*loads))
    assert sway == pytest.approx(1e4 / (MASS * OMEGA), rel=0.015)
    assert "not its height" in said


def test_each_sample_of_a_pulse_keeps_its_own_impulse():
    length = np.array([0.002, 0.02, 0.07])
    sway, _ = run(oscillator(push(Step(start=1.01)), push(Step(start=1.01 + length), -1e6)))
    assert sway == pytest.approx(2e6 / (MASS * OMEGA**2) * np.sin(OMEGA * length / 2), rel=0.015)


def test_a_fast_record_is_not_aliased_into_resonance():
    time = np.arange(0, 5.1, 0.002)
    sway, said = run(oscillator(push(History(time=time, factor=np.cos(2 * np.pi * 20.5 * time)))))
    assert sway < 0.03 * 1e6 / (MASS * OMEGA**2) * OMEGA * 5 / 2  # read at the steps, it is a sine at 0.5 Hz
    assert "too brief" in said


def test_a_history_on_the_steps_is_taken_as_it_is():
    history = History(time=[0, 0.05, 0.1, 0.3], factor=[0, 1, -1, 2])
    times = np.arange(10) * 0.05
    assert history.carried(times, 0.05) == pytest.approx(history.at(times))


def test_loads_that_the_step_carries_give_no_warning():
    time = np.arange(0, 5, 0.007)
    jump = History(time=[0, 1.01, 1.0101], factor=[0, 0, 1])
    for timing in (History(time=time, factor=np.sin(time)), jump, Step(start=1.01), Sine(frequency=0.2)):
        assert run(oscillator(push(timing)))[1] == ""


@pytest.mark.parametrize(("one_p", "three_p", "warned"), [(0.1, 0, False), (0, 0.1, True), (0, 0, False)])
def test_a_rotors_harmonics_are_checked_against_the_step(one_p, three_p, warned):
    model = oscillator(RotorThrust("tip", diameter=100, coefficient=0.8, frequency=1, one_p=one_p, three_p=three_p))
    model.wind = PowerWind(speed=10, exponent=0.1)
    assert ("rotor" in run(model)[1]) == warned


def test_gusts_and_wave_components_are_checked_against_the_step(parts):
    model = oscillator(WindArea("tip", area=10, coefficient=1))
    model.wind = PowerWind(speed=20, exponent=0, turbulence=Turbulence(intensity=0.1, seed=1, length_scale=10))
    assert "turbulence's variance" in run(model, step=0.5)[1]
    model = parts.cantilever(base=(0, 0, -10), tip=(0, 0, 2), divisions=4)
    model.sea = Sea(depth=10, drag=1, inertia=2, wave=WaveComponents(amplitudes=[1, 0.3], periods=[10, 3]))
    assert "fewer than 10 time steps" in run(model, step=0.5)[1]


@pytest.mark.parametrize("steps_a_period", [12, 25, 100])
@pytest.mark.parametrize("tuning", [0.5, 0.97, 1.0])
def test_the_step_is_called_too_long_when_the_peak_is_off(steps_a_period, tuning):
    ratio, frequency = 0.02, tuning * OMEGA / (2 * np.pi)  # Of Rayleigh's two halves, a spring gets only the mass's.
    model, damping = oscillator(push(Sine(frequency=frequency))), Rayleigh(ratio=2 * ratio, frequencies=(0.5, 0.5))
    sway, said = run(model, 40, 1 / (frequency * steps_a_period), damping=damping)
    time, gain = np.linspace(0, 40, 20_000), 1 / (1 - tuning**2 + 2j * ratio * tuning)
    pole = OMEGA * (-ratio + 1j * np.sqrt(1 - ratio**2))
    free = -gain.imag + 1j * (tuning * OMEGA * gain.real - gain.imag * pole.real) / pole.imag
    exact = np.abs((gain * np.exp(1j * tuning * OMEGA * time)).imag + (free * np.exp(pole * time)).real).max()
    error = abs(sway / (exact * 1e6 / (MASS * OMEGA**2)) - 1)
    assert "too long for the modes" in said if error > 0.06 else error > 0.02 or not said


def test_a_wave_near_resonance_needs_a_shorter_step(parts):
    model = parts.cantilever(base=(0, 0, -20), tip=(0, 0, 5), divisions=6)
    model.add_mass("tip", 1.2e5)
    model.sea = Sea(depth=20, drag=0, inertia=2, wave=Airy(height=0.5, period=4.2))
    (coarse, said), (fine, silent) = run(model, 80, 0.4), run(model, 80, 0.04)
    assert abs(coarse / fine - 1) > 0.05
    assert "too long for the modes" in said and not silent


@pytest.mark.parametrize(
    "load",
    [
        NodalLoad("tip", force=(1e4, 0, 0), time=Sine(frequency=15)),
        NodalLoad("tip", force=(1e4, 0, 0), time=History(time=[0, 0.01, 0.02], factor=[0, 1, 0])),
        GroundAcceleration(
            acceleration=(1, 0, 0),
            time=History(time=np.arange(1000) / 1e3, factor=np.sin(2 * np.pi * 15.7 * np.arange(1000) / 1e3)),
        ),
    ],
    ids=["sine", "impact", "record"],
)
def test_the_mesh_is_checked_against_the_modes_that_are_excited(parts, load):
    for divisions, warned in ((1, True), (16, False)):
        model = parts.cantilever(divisions=divisions)
        model.add_load(load)
        assert ("more divisions" in run(model, 1, 0.001)[1]) == warned


def test_one_element_serves_a_slow_load_but_not_a_blow_between_its_nodes(parts):
    for time, warned in ((Ramp(duration=1), False), (Step(), True)):
        model = parts.cantilever()
        model.fix("tip")
        model.add_load(LineLoad("beam", force=(1e4, 0, 0), time=time))
        assert ("more divisions" in run(model, 1, 0.002)[1]) == warned


def test_an_initial_velocity_excites_modes_too(parts):
    model = parts.cantilever()
    assert "more divisions" in run(model, 0.5, 0.001, initial_velocity={"tip": {"x": 0.1, "ry": -0.1}})[1]
