"""A turbine's section forces in every state of a table of wind and waves, in time. States run side by side."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common.errors import ConvergenceError, collect_warnings, merging_warnings, warn
from ...common.samples import Array, Value, take, whole
from ...loads import Irregular, Rotor
from ..dynamics.equations import Dynamics, Rayleigh
from ..dynamics.integration import Integrator, Newmark
from ..dynamics.modal import modes
from ..dynamics.recorders import Formula, Recorder, Term
from ..dynamics.resolution import check_loads
from ..dynamics.transients import checked_timing
from ..frame import blocks
from ..frame.frame import Batch
from ..frame.freeze import freeze
from ..model.model import Model
from ..model.responses import Response
from .spectra import TurbineLoads, prepare
from .stations import Stations
from .table import RECORD, Turbine, WindWaveTable

_RUN_IN = 200.0
"""The time that is left out while the motion builds up, s."""
_NEXT_MODE = 6.0
"""About the second bending frequency of a tower over its first."""
_STEPS_A_PERIOD = 25


class _SectionRecorder(Recorder):
    """Records N, My and Mz at all stations, whatever the response."""

    def formula(self, response: Response) -> Formula:
        stations, numbers = Stations(self.frame), []
        for group, elements, rows, signs in stations.rows():
            terms = []
            for term in self._end_forces(group):
                station, item = np.nonzero(elements[:, None] == term.items)
                weights = np.broadcast_to(term.weights, (len(term.items), *term.weights.shape[1:]))
                weights = weights[item[:, None], rows[station]] * signs[station, None, None, None]
                terms.append(Term(station, term.columns[item], weights))
            numbers.append(self._add(terms, len(elements), rows.shape[1]))
        chosen = np.concatenate(numbers)[stations.order].ravel()
        return lambda values: values[chosen].swapaxes(0, 1).astype(np.float32)


class TurbineHistories(TurbineLoads):
    """The histories are not kept: each is run when it is counted.

    Attributes:
        duration: Of each state's record, s.
    """

    def __init__(self, turbine: Turbine, batch: Batch, damping: Value, second_order: bool, *timing: float) -> None:
        super().__init__(turbine, batch)
        self._damping, self._second_order = damping, second_order
        self.duration, self._step, self._seed = timing

    def records(self, sample: int) -> Iterator[tuple[float, Array]]:
        """Each state's probability, and its N, My and Mz: (stations, 3, times). They are NaN if there is no answer."""
        turbine, step, skipped = self._turbine, self._step, round(_RUN_IN / self._step)
        if not self._batch.usable[sample]:
            yield 1.0, np.full((len(self.stations), 3, 2), np.nan)
            return
        model, steps = turbine.model.sample(sample), skipped + round(self.duration / step)
        with collect_warnings():
            first = float(modes(model, 1).frequency(1))
        if first * step * _STEPS_A_PERIOD > 1:
            warn(f"The first period holds fewer than {_STEPS_A_PERIOD} time steps, which shifts it. Shorten the step.")
        damping = Rayleigh(ratio=take(self._damping, sample), frequencies=(first, _NEXT_MODE * first))
        probability = self.probability if self.probability.ndim == 1 else self.probability[sample]
        for states in np.array_split(np.arange(probability.size), -(-probability.size // blocks.PACK)):
            with collect_warnings() as log:
                frame = freeze(self._in_states(model, states), divide=True).frame
                check_loads(frame, step, steps)
                dynamics = Dynamics(frame, step, steps, damping, self._second_order)
                still = np.zeros((frame.layout.size, 1))
                integrator = Integrator(dynamics, Newmark(step, steps, 0.25, 0.5, 0.0), still, still)
                asked = {"forces": Response("stress", over_time="history")}
                forces = integrator.run(asked, np.zeros(0, dtype=int), _SectionRecorder)[0]["forces"][skipped:]
                failed = integrator.failures(False, dynamics.start.failures(False))
            if failed.any() and self.samples is None:
                speed = turbine.speed[states][failed][0]
                raise ConvergenceError(
                    f"no balance is found in a wind of {speed:g} m/s: the soil gives way or the step is too long"
                )
            for message in log.counts:  # They count states, not samples.
                warn(message)
            for lane, state in enumerate(states):
                record = np.ascontiguousarray(forces[..., lane].T, dtype=float).reshape(len(self.stations), 3, -1)
                yield probability[state], record * np.nan if failed[lane] else record

    def _in_states(self, model: Model, states: Array) -> Model:
        """A model whose samples are these states."""
        turbine, model, wind, table = self._turbine, model.copy(), model.wind, self._turbine.table
        assert wind is not None and wind.turbulence is not None
        (rotor,) = (load for load in model.loads if isinstance(load, Rotor))
        model.loads = [replace(x, idling=turbine.idling[states]) if x is rotor else x for x in model.loads]
        height = model.nodes[model.node_named(rotor.node)][2] - (model.sea.level if model.sea else 0.0)
        seeds, length = self._seed * turbine.row.size + states, max(self.duration + _RUN_IN + self._step, RECORD)
        gusts = replace(
            wind.turbulence, intensity=turbine.intensity[states], seed=seeds, height=height, duration=length
        )
        speed = turbine.speed[states] / wind.profile(height)
        model.wind = replace(wind, speed=speed, heading=turbine.heading[states], turbulence=gusts)
        if model.sea is not None:
            row = turbine.row[states]
            wave = Irregular(
                significant_height=table.significant_height[row],
                peak_period=table.peak_period[row],
                gamma=table.gamma,
                spreading=table.spreading,
                heading=turbine.wave_heading[states],
                seed=seeds,
                duration=length,
            )
            model.sea = replace(model.sea, wave=wave, ramp=None)
        return model


@merging_warnings()
def turbine_histories(
    model: Model,
    table: WindWaveTable,
    *,
    duration: float = 3600.0,
    step: float = 0.1,
    seed: int = 0,
    damping: Value = 0.01,
    second_order: bool = False,
) -> TurbineHistories:
    """As `turbine_spectra`, but each state runs in time for `duration` (s), on nonlinear soil and with the whole drag.

    `damping` is Rayleigh's, at the first frequency and at six times it. `seed` fixes all the gusts and waves.
    """
    step, steps = checked_timing(duration, step)
    turbine, batch, damping = prepare(model, table, damping)
    return TurbineHistories(turbine, batch, damping, second_order, step * steps, step, whole("seed", seed, 0, 2**32))
