"""Steady motion in random seas, by transfer functions."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy import sparse

from ...common.compiled.threads import in_parallel
from ...common.errors import ConvergenceError, InputError, MechanismError, located, one_of, warn
from ...common.samples import Array, Value, number, take
from ..frame.assembly import quadratic
from ..frame.frame import Batch
from ..frame.freeze import freeze
from ..frame.loading import warn_of_bare_sections
from ..frame.soil_springs import warn_about_soil
from ..model.model import Model
from ..model.responses import Response
from .equations import Rayleigh
from .linear_outputs import OutputBuilder, WetPoints, check_linear
from .modal_system import ModalSystem
from .random_seas import RandomSeas, Source, bands
from .sea_states import ScatterDiagram, States

T = TypeVar("T")

_LOWEST, _HIGHEST = 0.025, 1.0
"""The band that is solved, Hz."""
_WIDEST_STEP, _STEP_PER_DAMPING = 0.02, 0.8
"""Steps in log frequency. At 0.8 times the damping ratio, a resonance's variance is right to 0.1 % wherever it lies."""
_LEAST_DAMPING = 0.001
_SOFTENED = 0.04
"""The share of the stiffness that the soil may lose. It moves a natural frequency by half as much."""
_SLENDER, _DOUBLED = 12.0, (1.6, 3.2)
"""The Keulegan-Carpenter number above which drag leads, and the lowest frequency over a sea's peak frequency."""
_PACK = 4
"""Complex numbers in one SIMD value."""


class Solved:
    """One sample in all its sea states, for some responses, or for the sums of them that the rows of `weights` give."""

    def __init__(
        self, problem: "Problem", sample: int, responses: Sequence[Response], weights: sparse.csr_array | None = None
    ) -> None:
        self.frequencies, self.states = problem.frequencies, problem.states
        whole = problem.batch.frame
        frame = replace(whole.take(np.array([sample])), sea=take(whole.sea, sample))
        self.system = system = ModalSystem(frame, self.frequencies, take(problem.damping, sample))
        points = WetPoints(frame, self.frequencies)
        outputs = OutputBuilder(frame, system.soil, system.masses, points).outputs(responses)
        self._influence = system.influence(outputs if weights is None else outputs.combined(weights), points.motion)
        self._groups = self.states.groups()
        self._seas = in_parallel(
            lambda rows: RandomSeas(system, points, self.states.only(rows), problem.spreading), self._groups
        )
        self._warn_of_sway(points.water.widest_at_surface, problem.batch.samples is not None)
        if system.soil and system.inverses.size:
            self._warn_of_yielding_soil(problem.batch.samples is not None)

    def _warn_of_sway(self, diameter: float, sampled: bool) -> None:
        """The moving surface loads a slender pile at twice the waves' frequencies, which is left out."""
        states, (low, high) = self.states, _DOUBLED
        ratio = self.system.natural[:1, None] * states.peak_period
        swaying = ((low < ratio) & (ratio < high)).any(axis=0) & (
            np.pi * states.significant_height > _SLENDER * diameter
        )
        damage = states.probability * states.significant_height**3 / states.peak_period
        if diameter and damage[swaying].sum() > damage.sum() / 3:
            warn(
                "The structure is slender in these seas and sways at about twice their frequencies, where the moving "
                "surface loads it. The frequency domain leaves that out, so its damage may be some 15 % too low.",
                int(sampled),
            )

    def _warn_of_yielding_soil(self, sampled: bool) -> None:
        """In the sea state that should do most damage, by the soil's slope at one standard deviation of the motion."""
        system, states = self.system, self.states
        worst = np.argmax(states.probability * states.significant_height**3 / states.peak_period)
        seas, rows = next((seas, rows) for seas, rows in zip(self._seas, self._groups, strict=True) if worst in rows)
        pattern, motion = (
            seas.typical_motion(int(np.searchsorted(rows, worst))),
            np.zeros((system.frame.layout.size, 1)),
        )
        motion[system.frame.layout.free, 0] = system.shapes @ pattern
        soil = [springs for springs in system.soil if not springs.facing]
        lost = quadratic([item.initial() for item in soil], motion) - quadratic(
            [item.tangent(motion) for item in soil], motion
        )
        if lost[0] > _SOFTENED * pattern @ pattern:
            warn(
                "The waves load the soil beyond the straight start of its curves, but the frequency domain keeps its "
                "stiffness at rest. The structure is softer than that, so check its fatigue with a transient.",
                int(sampled),
            )

    def sources(self, outputs: Array, mean_only: bool = False) -> Iterator[Source]:
        """Those of some outputs, in all states."""
        influence = self._influence.only(outputs)
        for rows, seas in zip(self._groups, self._seas, strict=True):
            for source in seas.sources(influence, mean_only):
                yield source._replace(state=int(rows[source.state]))

    def moments(self, pairs: Array) -> Array:
        """The cross-spectral moments of `pairs` (n, 2) of outputs: (states, n, columns of `moments_kernel`)."""
        from ...common.compiled.simd import WIDTH
        from ...loads.morison.linear import LEFT_OUT
        from .moments_kernel import COLUMNS, ORDERS, add_moments, add_wave_moments

        out, pairs = np.zeros((len(self.states), len(pairs), COLUMNS)), np.ascontiguousarray(pairs, dtype=np.intp)
        powers = np.repeat(bands(self.frequencies) * self.frequencies ** np.array(ORDERS)[:, None], 2, axis=1)

        def packed(values: Array) -> Array:
            return values.view(float).reshape(len(values), -1, WIDTH)

        def work(group: int) -> None:
            scratch = np.zeros((1, WIDTH))
            for state, density, amplitude, drag in self._seas[group].sources(self._influence):
                rest = (packed(powers * np.repeat(density, 2)), pairs, scratch, out[self._groups[group][state]])
                if drag is None:
                    add_moments(packed(amplitude), *rest)
                else:
                    add_wave_moments(packed(amplitude), packed(drag), LEFT_OUT, *rest)

        in_parallel(work, range(len(self._groups)))
        return out


class Problem:
    """A frozen model, its sea states and the frequencies that all its samples share."""

    def __init__(
        self, model: Model, scatter: ScatterDiagram, damping: Value | Rayleigh, dynamic: bool, others: object = None
    ) -> None:
        if isinstance(model, Model) and (model.sea is None or not model.members):
            raise InputError("the model must have members, and have a sea, for its depth and its coefficients")
        if isinstance(damping, Rayleigh):
            # Half of Rayleigh's least ratio, since springs and soil take no part in it.
            least = np.sqrt(np.multiply(*damping.coefficients)) / 2
            number("Rayleigh's least damping ratio", 2 * float(np.nanmin(least)), at_least=_LEAST_DAMPING)
        else:
            least = damping = number("damping (0.02 for 2 %)", damping, at_least=_LEAST_DAMPING, below=1)
        self.batch: Batch = freeze(model, divide=True, others=(damping, others))
        self.damping = damping if dynamic else None
        step = np.fmin.reduce(_STEP_PER_DAMPING * np.ravel(least), initial=_WIDEST_STEP) if dynamic else _WIDEST_STEP
        count = _PACK * math.ceil((math.log(_HIGHEST / _LOWEST) / step + 1) / _PACK)
        self.frequencies = np.geomspace(_LOWEST, _HIGHEST, count)
        self.states, self.spreading = States.of(scatter, self.frequencies), scatter.spreading
        warn_of_bare_sections(self.batch.frame)
        if model.sea and model.sea.end_forces:
            warn(
                "The forces on ends and tapers are static ones, so the frequency domain leaves them out. "
                "Use axial_inertia."
            )
        if self.batch.usable.any():
            warn_about_soil(self.batch.reference())

    def check(self, responses: Mapping[str, Response]) -> None:
        if not isinstance(responses, Mapping) or not all(isinstance(item, Response) for item in responses.values()):
            raise InputError('responses must look like {"sway": Response("displacement", node="top", component="x")}')
        for name, response in responses.items():
            with located(f"response {name!r}"):
                check_linear(self.batch.frame.layout, response)

    def each(self, work: Callable[[int], T]) -> list[T | None]:
        """`work` for each sample, or None where it has no answer. A single run raises instead."""

        def careful(sample: int) -> T | None:
            try:
                return work(sample) if self.batch.usable[sample] else None
            except (MechanismError, ConvergenceError) as error:
                if self.batch.samples is None:
                    raise
                cause = "is a mechanism" if isinstance(error, MechanismError) else "has no steady motion"
                warn(f"the structure {cause}, so there is no answer.", 1)
                return None

        found = in_parallel(careful, range(self.batch.frame.count))
        self.batch = self.batch.without(np.array([item is None for item in found]))
        return found

    def gathered(self, values: Sequence[Array | None], shape: tuple[int, ...]) -> Array:
        """The samples' arrays as users get them: NaN for no answer, and no sample axis for a model of floats."""
        stacked = np.array([np.full(shape, np.nan) if item is None else item for item in values])
        return stacked[0] if self.batch.samples is None else stacked


class FrequencyResult:
    """Responses in each state, which is a sea state from one heading: all those of the first heading come first.

    Arrays have a leading sample axis if the model has one. A sample with no answer is NaN.

    Attributes:
        frequencies: Hz.
        significant_height: Of each state, m.
        peak_period: s.
        heading: Degrees.
        probability: Each state's share of the time.
    """

    def __init__(self, problem: Problem, names: list[str], found: list[tuple[Array, Array] | None]) -> None:
        self._problem, self._names, self._found, states = problem, names, found, problem.states
        self.frequencies, self.probability, self.heading = problem.frequencies, states.probability, states.heading
        self.significant_height, self.peak_period = states.significant_height, states.peak_period

    def _of(self, name: str, which: int) -> Array:
        row = self._names.index(one_of("response", name, self._names))
        values = [None if item is None else item[which][row] for item in self._found]
        return self._problem.gathered(values, self._problem.states.density.shape)

    @property
    def usable(self) -> Array:
        """Whether each sample has an answer."""
        return self._problem.batch.public(self._problem.batch.usable)

    def transfer(self, name: str) -> Array:
        """The response to a long-crested wave of unit amplitude, with each state's linear drag: (states, frequencies).

        It is complex: under a surface cos(ωt) at the origin, the response is Re(transfer·exp(iωt)).
        """
        return self._of(name, 0)

    def spectrum(self, name: str) -> Array:
        """The one-sided spectrum per Hz, with spreading and with what linear drag leaves out: (states, frequencies)."""
        return self._of(name, 1)

    def std(self, name: str) -> Array:
        """The standard deviation: (states,)."""
        return np.sqrt(self.spectrum(name) @ bands(self.frequencies))

    def zero_crossing_period(self, name: str) -> Array:
        """The mean time between up-crossings of the mean, in s: (states,). It is NaN for a response that is still."""
        spectrum = self.spectrum(name) * bands(self.frequencies)
        with np.errstate(invalid="ignore"):
            return np.sqrt(spectrum.sum(axis=-1) / (spectrum @ self.frequencies**2))

    def __repr__(self) -> str:
        names, count = ", ".join(self._names), self.heading.size
        return f"<FrequencyResult of {names} in {count} state{'s' * (count > 1)}, {self._problem.batch.summary()}>"


def frequency_response(
    model: Model,
    responses: Mapping[str, Response],
    scatter: ScatterDiagram,
    *,
    damping: Value | Rayleigh = 0.02,
    dynamic: bool = True,
) -> FrequencyResult:
    """The transfer functions and spectra of `responses` in the sea states of `scatter`, from 0.025 to 1 Hz.

    The model's sea gives the depth, the coefficients, the growth and diffraction. Its own wave and current and the
    model's loads are left out. Dashpots act, and soil has its stiffness at rest.

    Args:
        damping: The ratio of every mode, or a `Rayleigh`. The water's drag adds its own.
        dynamic: False leaves out the structure's motion, for a quasi-static answer.
    """
    problem = Problem(model, scatter, damping, dynamic, dict(responses) if isinstance(responses, Mapping) else None)
    problem.check(responses)
    if not responses:
        raise InputError("name at least one response")
    rows, shape = np.arange(len(responses)), (len(responses), *problem.states.density.shape)

    def work(sample: int) -> tuple[Array, Array]:
        solved = Solved(problem, sample, take(list(responses.values()), sample))
        transfer, spectra = np.zeros(shape, dtype=complex), np.zeros(shape)
        for state, _, amplitude, drag in solved.sources(rows, mean_only=True):
            transfer[:, state] = amplitude if drag is None else amplitude + drag
        for source in solved.sources(rows):
            spectra[:, source.state] += source.spectra(np.eye(rows.size))
        return transfer, spectra

    return FrequencyResult(problem, list(responses), problem.each(work))
