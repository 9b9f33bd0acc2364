"""Whether the time step and the mesh can follow a transient's loads, and the modes that they excite."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import linalg, sparse

from ... import loads as kinds
from ...common.errors import collect_warnings, warn
from ...common.samples import Array, Value, stack, take
from ...loads.timing import History, Ramp, Sine, Step
from ..frame.assembly import assemble, quadratic
from ..frame.frame import Frame
from ..frame.inertia import mass_parts, member_mass, strip
from ..frame.loading import Loading
from ..solvers.factor import Factor
from .equations import Rayleigh
from .excitation import Patterns
from .modal import warn_if_coarse_for_mode

if TYPE_CHECKING:
    from .integration import Newmark

_STEPS_A_PERIOD = 10
_MATTERS = 0.1
"""A part of the motion matters from this share of the whole, in the square root of strain energy."""
_STEP_ERROR = 0.05
_RITZ_STEPS, _MOST_RITZ = 8, 40
_WINDOW = 2**11
"""The most steps that the modes are followed for, around the loads' sharpest change."""
_CLAMPED = 22.37
"""The first frequency of a clamped beam, over √(EI / m·L⁴)."""


class _Source(NamedTuple):
    """What sets a structure moving: `loads` (dofs, patterns) times their `changes` (times, patterns), and a `start`.

    `inner` and `on_inner` are what `_element_modes` gives.
    """

    loads: Array
    changes: Array
    start: Array
    inner: Array
    on_inner: Array


def _periods(frame: Frame) -> dict[str, float]:
    """The shortest period that matters in each periodic load, by what a warning calls it."""
    found: dict[str, list[Value]] = {"A load's period": [], "The period of the rotor's 1P or 3P harmonic": []}
    plain, rotor = found.values()
    for load in frame.loads:
        if isinstance(load.time, Sine):
            plain.append(1 / load.time.frequency)
        if isinstance(load, kinds.RotorThrust) and load.frequency is not None:
            order = np.where(load.three_p != 0, 3, load.one_p != 0)
            rotor.append(1 / np.maximum(order * load.frequency, 1e-300))
    if frame.sea and (wave := frame.sea.wave):
        plain.append(wave.cycle)
        if isinstance(wave, kinds.WaveComponents):
            amplitudes = stack(wave.amplitudes)
            plain += list(np.where(amplitudes > _MATTERS * amplitudes.max(axis=0), stack(wave.periods), np.inf))
    return {what: float(np.fmin.reduce(stack(periods), axis=None)) for what, periods in found.items() if periods}


def check_loads(frame: Frame, step: float, steps: int) -> None:
    """Warn of loads that change faster than the step can carry, in any sample."""
    for what, period in _periods(frame).items():
        if period < _STEPS_A_PERIOD * step * (1 - 1e-9):
            warn(f"{what} holds fewer than 10 time steps, so its response is poorly resolved. Shorten the step.")
    for history in {load.time: None for load in frame.loads if isinstance(load.time, History)}:
        if (time := history.lost_peak(step, steps)) is not None:
            warn(
                f"A load's history has a peak at t = {time:g} s that is too brief for the time step. Its impulse is "
                "kept, but not its height, so forces near the load and accelerations are too low. Shorten the step."
            )
    starts = np.sort(stack([load.time.start for load in frame.loads if isinstance(load.time, Step | Ramp)]), axis=0)
    if ((np.diff(starts, axis=0) > 1e-9 * step) & (np.diff(starts, axis=0) < step * (1 - 1e-9))).any():
        warn(
            "Two loads start less than a time step apart. The impulse between them is kept, but not its height. "
            "Shorten the step."
        )
    wind = frame.wind
    if wind and wind.turbulence and np.any(wind.turbulence.lost(wind.mean_speed(wind.turbulence.height), step)):
        warn("Over a tenth of the turbulence's variance is too fast for the time step, and is lost. Shorten the step.")


def check_modes(frame: Frame, factor: Factor, newmark: "Newmark", damping: Rayleigh | None, start: Array) -> None:
    """Warn if the mesh or the step misses the modes that one sample's loads and initial conditions excite.

    `factor` holds its stiffness at rest, and `start` (dofs, 2) is its initial displacement and velocity.
    """
    periods = list(_periods(frame).values())
    start, sources = np.nan_to_num(start[factor.dofs]), []
    rotors = any(isinstance(load, kinds.RotorThrust) and load.frequency is not None for load in frame.loads)
    if any(load.time for load in frame.loads) or rotors or start.any() or (frame.wind and frame.wind.turbulence):
        sources.append(_given_loads(frame, factor, newmark, start))
    if frame.sea and frame.sea.wave and frame.groups:
        periods.append(float(np.min(frame.sea.wave.cycle)) / 2)  # Drag and the moving surface add this harmonic.
        sources.append(_waves(frame, factor, newmark))
    if not sources:
        return
    masses = mass_parts(frame)
    mass = assemble(masses, factor.dofs, factor.dofs, factor.size)
    excited = [_excited(frame, factor, mass, newmark, damping, source) for source in sources]
    needed = max(2 * np.pi / min(periods, default=np.inf), *excited)
    warn_if_coarse_for_mode(frame, masses, needed**2, "the modes that the loads excite")


def _given_loads(frame: Frame, factor: Factor, newmark: "Newmark", start: Array) -> _Source:
    with collect_warnings():  # The analysis itself gives them.
        patterns = Patterns(frame, newmark.step, newmark.steps)
    count, sharpest = newmark.steps + 1, (0.0, 0)
    for first in range(0, count, _WINDOW - 2):
        changes = patterns.changes(first, min(_WINDOW, count - first))[..., 0]
        bends = np.abs(np.diff(changes if first else np.vstack([0 * changes[:1], changes]), 2, axis=0)).sum(axis=1)
        if bends.max(initial=0) > 1.001 * sharpest[0]:
            sharpest = (bends.max(), first + int(bends.argmax()))
    first = int(np.clip(sharpest[1] - _WINDOW // 4, 0, max(count - _WINDOW, 0)))
    changes = patterns.changes(first, min(_WINDOW, count))[..., 0]
    changes = changes - (changes[0] if first else 0)
    loads = np.hstack(patterns.vectors)[factor.dofs] * changes.any(axis=0)
    return _Source(loads, changes, start, *_element_modes(frame, patterns))


def _waves(frame: Frame, factor: Factor, newmark: "Newmark") -> _Source:
    """A stand-in for the waves: a load along their heading, even on the wet members, that follows the surface."""
    sea = take(frame.sea, 0)
    assert sea and sea.wave
    heading = np.radians(sea.wave.heading)
    loading = Loading(frame)
    for loads in loading.members:
        wet = strip(loads.beams, loads.edges, 2, (-sea.depth, sea.level))
        direction = np.array([[np.cos(heading)], [np.sin(heading)], [0.0]])
        loads.add(wet.moments(wet.section.diameter)[:, :, :, None] * direction)
    times = np.arange(min(newmark.steps + 1, _WINDOW)) * newmark.step
    if not sea.train().harmonic:
        with collect_warnings():
            surface = sea.elevation(time=times) - sea.level
    else:
        surface = np.cos(2 * np.pi * times / sea.wave.cycle + np.radians(sea.wave.start_phase))
    if ramp := sea.wave.cycle if sea.ramp is None else sea.ramp:
        surface = surface * np.sin(np.pi / 2 * np.minimum(times / ramp, 1)) ** 2
    still = np.zeros((len(factor.dofs), 2))
    return _Source(loading.vector()[factor.dofs], surface[:, None], still, np.zeros(0), np.zeros((1, 0)))


def _excited(
    frame: Frame, factor: Factor, mass: sparse.csc_array, newmark: "Newmark", damping: Rayleigh | None, source: _Source
) -> float:
    """The highest frequency (rad/s) at which the vibration matters. It warns if the step distorts the vibration."""
    loads, changes, start, inner, on_inner = source
    omega, shapes = _ritz_modes(factor, mass, np.hstack([factor.solve(loads), start]))
    on_mass, on_stiffness = (0.0, 0.0) if damping is None else damping.coefficients
    dampers = [item.part for item in frame.dashpots] + [beams.stiffness.scaled(on_stiffness) for beams in frame.groups]
    viscous = np.append(quadratic(dampers, factor.expand(shapes)), on_stiffness + 0 * inner)
    pulled, pushed = (np.append(row, 0 * inner) for row in (factor.matrix @ start).T @ shapes)
    omega, sizes = np.append(omega, inner), np.hstack([loads.T @ shapes, on_inner])
    ratio = on_mass / (2 * omega) + viscous * omega / 2
    modes = zip(sizes.T, omega, ratio, strict=True)
    peak, vibration, stepped = np.reshape([_peaks(changes @ p, w, z, newmark) for p, w, z in modes], (-1, 3)).T
    free = np.hypot(pulled, pushed / omega)
    if not (whole := np.linalg.norm(peak + free)) > 0:
        return 0.0
    # Released from rest, a mode keeps its amplitude at any step; thrown, its peaks fall between the steps.
    thrown = np.abs(pushed / omega) * (1 - np.cos(np.minimum(omega * newmark.step, np.pi) / 2))
    error = (np.abs(stepped - peak) + thrown)[: shapes.shape[1]]
    if np.linalg.norm(error) > _STEP_ERROR * whole:
        warn(
            "The time step is too long for the modes that the loads excite, so peak forces may be over 5 % off. "
            "Shorten the step until the answer settles."
        )
    order = np.argsort(-omega)
    above = np.sqrt(np.cumsum((vibration + free)[order] ** 2))
    return float(omega[order][above > _MATTERS * whole].max(initial=0.0))


def _ritz_modes(factor: Factor, mass: sparse.csc_array, shapes: Array) -> tuple[Array, Array]:
    """Frequencies (rad/s) and modes of unit stiffness, in the Krylov space of some static `shapes`.

    That space holds the shapes whole, and the modes that they excite, at the cost of a few solves.
    """
    stiffness, basis = factor.matrix, np.zeros((len(factor.dofs), 0))
    for _ in range(_RITZ_STEPS):
        known = basis.shape[1]
        for shape in shapes.T:
            size = shape @ (stiffness @ shape)
            for _ in range(2):
                shape = shape - basis @ (basis.T @ (stiffness @ shape))
            if (left := shape @ (stiffness @ shape)) > 1e-12 * size > 0:
                basis = np.column_stack([basis, shape / np.sqrt(left)])
        if basis.shape[1] == known or basis.shape[1] >= _MOST_RITZ:
            break
        shapes = factor.solve(mass @ basis[:, known:])
    if not basis.size:
        return np.zeros(0), basis
    inverses, vectors = linalg.eigh(basis.T @ (mass @ basis))
    return np.maximum(inverses, 1e-20) ** -0.5, basis @ vectors


def _element_modes(frame: Frame, patterns: Patterns) -> tuple[Array, Array]:
    """For each group, the bending of its elements between their nodes, which no mode of the mesh holds.

    Return the frequency of the longest, and the root of twice the strain energy by pattern: (patterns, groups).
    """
    omega, sizes = np.zeros(len(frame.groups)), np.zeros((len(patterns.loadings), len(frame.groups)))
    for group, beams in enumerate(frame.groups):
        length, compliance = beams.length[:, 0], beams.bending_compliance[:, 0]
        mass = member_mass(beams, frame.sea).rigidity[:, [1, 1, 7, 7], [1, 7, 1, 7], 0].sum(axis=1)
        omega[group] = _CLAMPED / np.sqrt(max((mass * length**3 * compliance).max(), 1e-20))
        for pattern, loading in enumerate(patterns.loadings):
            if loads := loading.members[group]:
                ends = loads.local_nodal_loads()[..., 0]
                across = ((ends[:, 1:3] + ends[:, 7:9]) ** 2).sum(axis=1)
                sizes[pattern, group] = np.sqrt((across * length**3 * compliance).sum() / 720)
    return omega, sizes


def _peaks(static: Array, omega: float, ratio: float, newmark: "Newmark") -> list[float]:
    """Under a load that would hold a mode at `static`: its exact peak, that of its vibration, and the scheme's peak.

    They come from z-transforms, on a circle wide enough that the end of the record does not wrap round to its start.
    """
    count, step = len(static), newmark.step
    size = 2 ** int(np.ceil(np.log2(2 * count)))
    decay = np.log(1e6) / size
    fading = np.exp(-decay * np.arange(count))
    spectrum = np.fft.rfft(static * fading, size)
    z = np.exp(decay + 2j * np.pi * np.arange(len(spectrum)) / size)

    root = np.sqrt(ratio**2 - 1 + 1e-12j)
    exact = 0 * spectrum
    for pole, sign in ((-omega / (ratio + root), 1), (-omega * (ratio + root), -1)):  # the load is straight in a step
        rise = np.expm1(pole * step)
        late = (rise - pole * step) / (pole**2 * step)
        exact += sign * (rise / pole + late * (z - 1)) / (z - 1 - rise) * omega / (2 * root)

    velocity = step * (1 + newmark.gamma * (z - 1)) / (z - 1)
    motion = (step * velocity + step**2 * (0.5 + newmark.beta * (z - 1))) / (z - 1)
    inertia = 1 / (1 + newmark.alpha - newmark.alpha / z)
    stepped = omega**2 * motion / (inertia + 2 * ratio * omega * velocity + omega**2 * motion)
    return [np.abs(np.fft.irfft(spectrum * gain)[:count] / fading).max() for gain in (exact, exact - 1, stepped)]
