"""A turbine's section forces in every state of a table of wind and waves, by the frequency domain."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from ...common.compiled.threads import in_parallel
from ...common.errors import ConvergenceError, MechanismError, merging_warnings, warn
from ...common.memory import keeps_per_sample
from ...common.samples import Array, Value, number, take
from ...loads.morison.peaks import drag_peaks
from ...loads.wind.rotor_gusts import kaimal
from ...loads.wind.turbulence import HIGHEST
from ..dynamics.added_damping import beyond_sway, hub_height, rotors_of
from ..dynamics.frequency_domain import Solved
from ..dynamics.linear_outputs import WetPoints
from ..dynamics.modal import warn_if_coarse_for_mode
from ..dynamics.random_seas import RandomSeas, bands, times
from ..dynamics.sea_states import States
from ..frame.frame import Batch, Frame
from ..frame.freeze import freeze
from ..frame.loading import Loading, combination, warn_of_bare_sections
from ..frame.soil_springs import warn_about_soil
from ..model.model import Model
from .reduced import ReducedTurbine
from .softening import Softening, softening_loads
from .stations import Stations
from .table import RECORD, Turbine, WindWaveTable, in_wind

if TYPE_CHECKING:
    from ..assessment.weld_spectra import SpectralMoments

_SLOW = 28
"""Frequencies below those of the waves, for the gusts."""
_TYPICAL_WIND = 12.0
"""The wind at which the members' drag coefficients are taken, m/s."""
_ROUNDS, _MOST_ROUNDS, _SETTLED = 3, 20, 0.01
"""Of making the soil linear, until no state's stiffness at the hub changes by more than that share."""
_SOFTEST = 1.5
"""The most that the soil may multiply the flexibility at the hub by. Beyond it, the shapes cannot follow the pile."""
_PAIRS = np.array(np.triu_indices(3))


class _Sample(Solved):
    """One sample in all the states. `moments` gives the waves' part, and `wind_moments` the gusts'."""

    system: ReducedTurbine

    def __init__(self, turbine: Turbine, frame: Frame, stations: Stations, damping: float, second_order: bool) -> None:
        (rotor,), self._turbine = rotors_of(frame), turbine
        steady = Loading(frame)
        steady.add([(load, 1.0) for load in frame.loads if load is not rotor and not in_wind(load)])
        highest = max(1.0, 1.5 * rotor.blades * float(np.max(rotor.rpm[1])) / 60)
        self.system = system = ReducedTurbine(frame, steady, second_order, highest)
        self._load(frame, steady.vector(), damping)
        self.frequencies = system.omega / (2 * np.pi)
        points = None if turbine.seas is None else WetPoints(frame, self.frequencies)
        self._groups = []
        if turbine.seas is not None:
            seas, row = turbine.seas, turbine.row
            density = seas.density(self.frequencies)[row]
            heights, periods = seas.significant_height[row], seas.peak_period[row]
            self.states = States(heights, periods, turbine.wave_heading, np.ones(len(row)), density)
            self._groups = self.states.groups()
        self._soften(points)
        moved = sparse.csr_array((0, frame.layout.size)) if points is None else points.motion
        self._influence = system.influence(system.outputs(stations, points), moved)
        self._seas = [
            RandomSeas(system.only(rows), points, self.states.only(rows), turbine.table.spreading, self._damping[rows])
            for rows in self._groups
            if points is not None
        ]

    def _load(self, frame: Frame, steady: Array, ratio: float) -> None:
        """Complete the system, and find each state's mean load, its gusts' loads and the rotor's damping."""
        turbine, system, wind, (rotor,) = self._turbine, self.system, frame.wind, rotors_of(frame)
        assert wind is not None and wind.turbulence is not None
        rotor, speed = replace(rotor, idling=turbine.idling), turbine.speed
        hub = np.zeros((frame.layout.size, 6))
        dofs, rows = frame.node_motion(frame.layout.node(rotor.node))
        hub[dofs] = rows[..., 0].T
        headings, which = np.unique(turbine.heading, return_inverse=True)
        reference = _TYPICAL_WIND / float(wind.profile(hub_height(frame, rotor))[0])
        tower = np.hstack(
            [_tower_wind(replace(frame, wind=replace(wind, speed=reference, heading=x))) for x in headings]
        )
        thrust = wind.density / 2 * rotor.area * rotor.thrust_coefficient(speed) * speed**2
        towards = np.column_stack([np.cos(np.radians(turbine.heading)), np.sin(np.radians(turbine.heading))])
        pushed = system.static(hub[:, :2]) * max(thrust.max(), 1.0)
        system.complete(np.hstack([hub[:, [0, 1, 3, 4, 5]], tower, *softening_loads(system, pushed)]), ratio)

        at_hub = system.on_shapes(hub)
        self._along = along = towards @ at_hub[:2]
        drag = system.on_shapes(tower)[which] * (speed[:, None] / _TYPICAL_WIND) ** 2
        self._mean = thrust[:, None] * along + drag + system.on_shapes(steady)
        pair = system.natural < 1.5 * system.natural[0]
        critical = 1 / np.maximum(along[:, : len(pair)] ** 2 @ (np.pi * system.natural * pair), 1e-100)
        self._damping = rotor.dashpot_at(speed, critical)[:, None, None] * along[:, :, None] * along[:, None]
        turns = beyond_sway(at_hub, np.eye(along.shape[1])[:, np.flatnonzero(pair)[:2]])
        tilts = towards @ np.array([turns[1], -turns[0]])
        turned = tilts[:, :, None] * tilts[:, None] + np.outer(turns[2], turns[2])
        self._damping += rotor.turning_dashpot(speed, wind.density)[:, None, None] * turned
        system.stiffness = np.eye(along.shape[1]) + 0 * self._damping

        slow = np.geomspace(0.5 / RECORD, system.omega[0] / (2 * np.pi), _SLOW, endpoint=False)
        self._hertz = hertz = np.concatenate([slow, system.omega / (2 * np.pi)])
        length = wind.turbulence.length_scale
        within = np.subtract(*((1 + 6 * end * length / speed) ** (-2 / 3) for end in (slow[0], HIGHEST)))
        deviation = (turbine.intensity * speed / np.sqrt(within))[:, None]
        felt = rotor.felt(hertz[:, None], speed, length).swapaxes(1, 2)
        on_rotor, turning = deviation * np.sqrt(felt) * rotor.slope(speed, wind.density)[:, None]
        on_tower = deviation * np.sqrt(kaimal(hertz, speed[:, None], length)) * (2 / speed[:, None])
        thrusts = along[:, :, None] * on_rotor[:, None] + drag[:, :, None] * on_tower[:, None]
        tilt = towards @ np.array([at_hub[4], -at_hub[3]])
        self._gusts = np.stack([thrusts, tilt[:, :, None] * turning[:, None], at_hub[5, :, None] * turning[:, None]], 1)
        self._bands = hertz * bands(np.log(hertz))

    def _in_gusts(self) -> Array:
        return self.system.solve(self._damping, self._gusts, 2 * np.pi * self._hertz)

    def _soften(self, points: WetPoints | None) -> None:
        """The spread of motion that softens the soil is that of the gusts and of the waves' inertia force."""
        system, along = self.system, self._along
        if not (softening := Softening(system, along)):
            return
        loads = np.zeros((len(along), 2, *self._gusts.shape[2:]), dtype=complex)
        loads[:, 0] = self._gusts[:, 0]
        if points is not None:
            shapes, density = system.at(points.motion), self.states.density
            masses = points.water.coefficients(density * bands(self.frequencies), self.states.peak_period)[1]
            for rows in self._groups:
                flow = points.water.acceleration(points.water.velocity(self.states.heading[rows[0]]))
                on_shapes = (masses[rows].reshape(len(rows), 1, -1) * shapes.T).reshape(-1, len(shapes))
                pushed = times(on_shapes, flow.reshape(len(shapes), -1)).reshape(len(rows), shapes.shape[1], -1)
                loads[rows, 1, :, _SLOW:] = pushed * np.sqrt(density[rows, None])
        loads *= np.sqrt(self._bands)
        mean, before = self._mean, np.sum(along**2, axis=1)
        for count in range(1, _MOST_ROUNDS + 1):
            motion = system.solve(self._damping, loads, 2 * np.pi * self._hertz).view(float)
            lost, short = softening.about(mean, (motion @ motion.swapaxes(2, 3)).sum(axis=1))
            system.stiffness = np.eye(along.shape[1]) - lost
            steps = np.linalg.solve(system.stiffness, np.stack([self._mean + short - mean, along], axis=2))
            mean, now = mean + steps[..., 0], np.sum(along * steps[..., 1], axis=1)
            if not ((now > 0) & (now < _SOFTEST * np.sum(along**2, axis=1))).all():
                break
            if count >= _ROUNDS and np.abs(now / before - 1).max() < _SETTLED:
                return
            before = now
        raise ConvergenceError("the soil gives way, or softens too far for the frequency domain; run the table in time")

    def wind_moments(self, pairs: Array) -> Array:
        """(states, pairs, orders). The shapes hold the wind's static motion whole, so it needs no correction."""
        from ..dynamics.moments_kernel import COLUMNS, ORDERS

        motion = np.moveaxis(self._in_gusts(), 1, 2).copy().view(float)
        states, size = motion.shape[:2]
        motion = motion.reshape(states, size, -1)
        hertz, widths = (np.tile(np.repeat(item, 2), self._gusts.shape[1]) for item in (self._hertz, self._bands))
        powers = {order + more for order in ORDERS for more in (0, 2, 4)}
        of_shapes = {power: (motion * (widths * hertz**power)) @ motion.swapaxes(1, 2) for power in powers}
        # The inertial rows act on −ω² times the motion, which raises the order by 2 for each of them.
        blocks = [[[of_shapes[order + a + b] for b in (0, 2)] for a in (0, 2)] for order in ORDERS]
        rows = self._influence.modal * np.repeat([1.0, -4 * np.pi**2], size)
        products = (rows[pairs[:, 0], :, None] * rows[pairs[:, 1], None]).reshape(len(pairs), -1)
        out = np.zeros((states, len(pairs), COLUMNS))
        for column, block in enumerate(blocks):
            out[..., column] = np.block(block).reshape(states, -1) @ products.T
        return out


def _tower_wind(frame: Frame) -> Array:
    loading = Loading(frame)
    loading.add([(load, 1.0) for load in frame.loads if in_wind(load)])
    if frame.wind is not None and (not isinstance(frame.wind.drag, float) or frame.wind.drag):
        loading.add_wind()
    return loading.vector()


class TurbineLoads:
    """What `seaframe.reliability.life.section_fatigue` takes. The arrays have one entry for each state.

    Attributes:
        wind_speed: m/s.
        heading: Of the wind, degrees.
        idling: Whether the rotor idles.
        probability: (..., states).
    """

    def __init__(self, turbine: Turbine, batch: Batch) -> None:
        self._turbine, self._batch, self.stations = turbine, batch, Stations(batch.frame)
        self.wind_speed, self.heading, self.idling = turbine.speed, turbine.heading, turbine.idling
        self.probability, self.samples = turbine.probability(turbine.table.availability), batch.samples

    def __repr__(self) -> str:
        sizes = f"{len(self.stations)} sections in {self.idling.size} states"
        return f"<{type(self).__name__} of {sizes}, {self._batch.summary()}>"


class TurbineSpectra(TurbineLoads):
    """The cross-spectral moments of the axial force and the two bending moments at every station."""

    def __init__(self, turbine: Turbine, batch: Batch, found: list[Array | None]) -> None:
        super().__init__(turbine, batch)
        self._found = found

    def moments(self, sample: int, weights: Array, peaks: bool = True) -> "SpectralMoments | None":
        """Those of the sums of N, My and Mz that `weights` (stations, sums, 3) give. None if there is no answer."""
        from ..assessment.weld_spectra import SpectralMoments
        from ..dynamics.moments_kernel import CROSS, DRAG, INERTIA

        if (found := self._found[min(sample, len(self._found) - 1)]) is None:
            return None
        products = weights[..., _PAIRS[0]] * weights[..., _PAIRS[1]] * (1 + (_PAIRS[0] != _PAIRS[1]))
        found = found if peaks else found[..., :DRAG]
        sums = (products @ found.reshape(*found.shape[:2], -1)).reshape(*weights.shape[:2], *found.shape[2:])
        plain = (np.ones(()),) * 2
        shape = drag_peaks(sums[..., DRAG], sums[..., INERTIA], sums[..., CROSS] / 2) if peaks else plain
        probability = self.probability if self.probability.ndim == 1 else self.probability[sample]
        return SpectralMoments(np.maximum(sums[..., :DRAG], 0.0), probability, *shape)


def prepare(model: Model, table: WindWaveTable, damping: Value) -> tuple[Turbine, Batch, Value]:
    turbine = Turbine(model, table)
    damping = number("damping (0.01 for 1 %)", damping, at_least=0.001, below=1)
    combination(turbine.model, None)
    batch = freeze(turbine.model, divide=True, others=(damping, table))
    warn_of_bare_sections(batch.frame)
    if batch.usable.any():
        warn_about_soil(batch.reference())
    return turbine, batch, damping


@merging_warnings()
def turbine_spectra(
    model: Model, table: WindWaveTable, *, damping: Value = 0.01, second_order: bool = False
) -> TurbineSpectra:
    """The section forces of a model with a `Rotor`, under gusts and waves together, in every state of a `table`.

    Args:
        damping: The ratio of every mode. The soil, the water's drag, dashpots and a producing rotor add theirs.
        second_order: Whether the axial forces of the loads that have no `time`, such as weight, soften the members.
    """
    from ..dynamics.moments_kernel import COLUMNS, INERTIA

    turbine, batch, damping = prepare(model, table, damping)
    whole, stations = batch.frame, Stations(batch.frame)
    pairs = np.ascontiguousarray((3 * np.arange(len(stations))[:, None, None] + _PAIRS.T).reshape(-1, 2))
    keeps_per_sample(len(pairs) * turbine.row.size * COLUMNS)

    def work(sample: int) -> Array | None:
        if not batch.usable[sample]:
            return None
        floats = {name: take(getattr(whole, name), sample) for name in ("loads", "sea", "wind", "soil")}
        frame = replace(whole.take(np.array([sample])), **floats)
        try:
            solved = _Sample(turbine, frame, stations, float(take(damping, sample)), second_order)
        except (MechanismError, ConvergenceError) as error:
            if batch.samples is None:
                raise
            cause = "the structure is a mechanism" if isinstance(error, MechanismError) else "the soil softens too far"
            warn(f"{cause}, so there is no answer.", 1)
            return None
        if sample == batch.usable.argmax():
            reached = solved.system.natural[solved.system.natural < solved.frequencies[-1]].max(initial=0.0)
            warn_if_coarse_for_mode(frame, solved.system.masses, (2 * np.pi * reached) ** 2, "the modes that move")
        found = solved.wind_moments(pairs)
        found[..., INERTIA] = found[..., 0]  # Like the waves' inertia force, the gusts are Gaussian.
        found += 0.0 if turbine.seas is None else solved.moments(pairs)
        return np.ascontiguousarray(np.moveaxis(found.reshape(len(found), len(stations), -1, COLUMNS), 0, 2))

    return TurbineSpectra(turbine, batch, in_parallel(work, range(whole.count)))
