"""Hot-spot stresses in the sea states of a scatter diagram, by the frequency domain."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...common.constants import COMPONENTS
from ...common.errors import collect_warnings, one_of, warn
from ...common.samples import Array, Value, number, sample_count
from ...loads.morison.peaks import drag_peaks
from ..dynamics.equations import Rayleigh
from ..dynamics.frequency_domain import Problem, Solved
from ..dynamics.sea_states import ScatterDiagram
from ..frame.caching import cached
from ..model.model import Model
from ..model.responses import Response
from .gauges import End, ratios
from .welds import Weld, Welded

_UNUSED_STEEPNESS = 0.05
_UNSAFE = 1.05
_CREST = 0.5
"""Of the significant height: one wave in seven has a higher crest."""
_OFTEN = 0.01


@dataclass(frozen=True, eq=False, repr=False)
class SpectralMoments:
    """What fatigue needs of a stress in each state. `seaframe.reliability.life.moment_ranges` takes it.

    Indexing it picks along the leading axes, such as one hot spot.

    Attributes:
        moments: Of orders 0, 1, 2 and 4 in Hz, (..., states, 4).
        probability: (states,).
        cubes: The mean cubed range over that of a Gaussian stress with these moments, (..., states).
        stretch: The ranges spread as a Rayleigh variable to this power: 1 for inertia alone, 2 for drag alone.
    """

    moments: Array
    probability: Array
    cubes: Array
    stretch: Array

    @property
    def std(self) -> Array:
        """The standard deviation, Pa: (..., states)."""
        return np.sqrt(self.moments[..., 0])

    @property
    def severity(self) -> Array:
        """A measure over all the states that ranks hot spots as fatigue does, on a slope of about 4: (...)."""
        return (self.std**3 * np.sqrt(self.moments[..., 2]) * self.cubes @ self.probability) ** 0.25

    def __getitem__(self, index: int | slice | Array | tuple[int | slice, ...]) -> "SpectralMoments":
        return SpectralMoments(self.moments[index], self.probability, self.cubes[index], self.stretch[index])

    def __repr__(self) -> str:
        return (
            f"<SpectralMoments of shape {self.cubes.shape}, with deviations up to {np.nanmax(self.std) / 1e6:.3g} MPa>"
        )


class _Sample:
    """One sample's solution, for the channels of all its welds."""

    def __init__(self, problem: Problem, sample: int, welded: Welded) -> None:
        gauges = {name: detail.gauge for name, detail in welded.details.items()}
        self.gauges, self._states = gauges, problem.states
        channels = {item.key: item for gauge in gauges.values() for item in gauge.channels + gauge.neighbours}
        forces: dict[tuple[End, int], int] = {}
        entries = [
            (weights[component], row, forces.setdefault((end, component), len(forces)))
            for row, channel in enumerate(channels.values())
            for end, weights in channel.weights.items()
            for component in np.flatnonzero(weights).tolist()
        ]
        values, rows, columns = zip(*entries, strict=True)
        sums = sparse.csr_array((values, (rows, columns)), shape=(len(channels), len(forces)))
        responses = [
            Response("member_force", member=member, node=node, component=COMPONENTS[component])
            for (member, node), component in forces
        ]
        self._solved, self._rows = Solved(problem, sample, responses, sums), {key: n for n, key in enumerate(channels)}

    def _own(self, weld: str) -> Array:
        return np.array([self._rows[item.key] for item in self.gauges[weld].channels])

    @cached
    def _moments(self) -> dict[str, tuple[Array, Array]]:
        """Each weld's cross moments: of each pair of its channels, and of its axial force with its neighbours'."""
        pairs = []
        for weld, gauge in self.gauges.items():
            own = self._own(weld)
            beside = np.array([(own[0], self._rows[item.key]) for item in gauge.neighbours], dtype=int)
            pairs += [own[np.column_stack(np.triu_indices(own.size))], beside.reshape(-1, 2)]
        ends = np.cumsum([len(part) for part in pairs]).tolist()
        parts = np.split(self._solved.moments(np.concatenate(pairs)), ends[:-1], axis=1)
        return dict(zip(self.gauges, zip(parts[::2], parts[1::2], strict=True), strict=True))

    def factors(self, weld: str) -> Array:
        """(states, hot spots, channels)."""
        gauge, slopes = self.gauges[weld], np.zeros((1, 0))
        if gauge.neighbours:
            own, beside = self._moments[weld]
            slopes = ratios(beside[:, :, 0], own[:, :1, 0])
        factors = gauge.factors(slopes)
        return np.broadcast_to(factors, (len(self._states), *factors.shape[-2:]))

    def moments(self, weld: str) -> Array:
        """(hot spots, states, columns of `moments_kernel`)."""
        factors = self.factors(weld)
        one, other = np.triu_indices(factors.shape[-1])
        return ((factors[..., one] * factors[..., other] * (1 + (one != other))) @ self._moments[weld][0]).swapaxes(
            0, 1
        )

    def spectra(self, weld: str) -> Array:
        factors = self.factors(weld)
        spectra = np.zeros((factors.shape[1], *self._states.density.shape))
        for source in self._solved.sources(self._own(weld)):
            spectra[:, source.state] += source.spectra(factors[source.state])
        return spectra

    def transfer(self, weld: str, states: list[int]) -> Array:
        factors, found = self.factors(weld), {}
        for state, _, amplitude, drag in self._solved.sources(self._own(weld), mean_only=True):
            if state in states:
                found[state] = np.abs(factors[state] @ (amplitude if drag is None else amplitude + drag))
        return np.stack([found[state] for state in states], axis=1)


class _Transfers(Mapping[str, Array]):
    """Each weld's transfer functions, worked out when they are asked for."""

    def __init__(self, spectra: "StressSpectra") -> None:
        self._spectra = spectra

    def __getitem__(self, weld: str) -> Array:
        if weld not in self._spectra._spots:
            raise KeyError(weld)
        return self._spectra._transfer(weld)

    def __iter__(self) -> Iterator[str]:
        return iter(self._spectra._spots)

    def __len__(self) -> int:
        return len(self._spectra._spots)


class StressSpectra:
    """`spectra[weld]` is the stress spectrum in Pa²/Hz, of shape (..., hot spots, states, frequencies).

    A state is a sea state from one heading, and has a `probability`. `transfer[weld]` is the stress amplitude in Pa
    for each metre of wave amplitude, of shape (..., hot spots, headings, frequencies), with the linear drag of the
    most probable sea state.
    """

    def __init__(self, problem: Problem, samples: list[_Sample | None], spots: dict[str, int], likeliest: list[int]):
        self._problem, self._samples, self._spots, self._likeliest = problem, samples, spots, likeliest
        self.frequencies, self.probability = problem.frequencies, problem.states.probability

    @property
    def transfer(self) -> Mapping[str, Array]:
        return _Transfers(self)

    def _transfer(self, weld: str) -> Array:
        values = [item.transfer(weld, self._likeliest) if item else None for item in self._samples]
        return self._problem.gathered(values, (self._spots[weld], len(self._likeliest), self.frequencies.size))

    def moments(self, weld: str) -> SpectralMoments:
        """Of shape (..., hot spots, states). They are found for all welds at once, and no spectrum is kept."""
        from ..dynamics.moments_kernel import COLUMNS, CROSS, DRAG, INERTIA

        shape = (self._spots[one_of("weld", weld, self._spots)], self.probability.size, COLUMNS)
        found = self._problem.gathered([item.moments(weld) if item else None for item in self._samples], shape)
        peaks = drag_peaks(found[..., DRAG], found[..., INERTIA], found[..., CROSS] / 2)
        return SpectralMoments(np.maximum(found[..., :DRAG], 0.0), self.probability, *peaks)

    def __getitem__(self, weld: str) -> Array:
        moments = self.moments(weld)
        gaussian = np.nan_to_num(moments.std**2 * np.sqrt(moments.moments[..., 2]) * self.probability)
        if (gaussian * moments.cubes).sum(axis=-1).max() > _UNSAFE * gaussian.sum(axis=-1).max():
            warn(
                f"Drag gives weld {weld!r} higher peaks than its spectrum shows, so a life from the spectrum alone is "
                "too long. Count its ranges by moment_ranges(spectra.moments(weld))."
            )
        shape = (self._spots[weld], *self._problem.states.density.shape)
        return self._problem.gathered([item.spectra(weld) if item else None for item in self._samples], shape)

    def __repr__(self) -> str:
        return f"<StressSpectra of {len(self._spots)} welds in {self.probability.size} states>"


def stress_spectra(
    model: Model,
    welds: Mapping[str, Weld],
    scatter: ScatterDiagram,
    *,
    steepness: float = _UNUSED_STEEPNESS,
    damping: Value | Rayleigh = 0.02,
    dynamic: bool = True,
) -> StressSpectra:
    """The spectra of hot-spot stress, by the analysis and with the `damping` of `frequency_response`.

    `steepness` has no effect, since drag is made linear in each sea state.
    """
    warn_of_steepness(steepness)
    spectra = spectra_of(Welded(model, welds), scatter, damping=damping, dynamic=dynamic)
    warn_of_splash(model, welds, scatter)
    return spectra


def warn_of_steepness(steepness: float | None) -> None:
    if steepness is not None and np.any(number("steepness", steepness, above=0, at_most=0.14) != _UNUSED_STEEPNESS):
        warn("`steepness` has no effect: drag is made linear in each sea state. Leave it out.")


def spectra_of(
    welded: Welded, scatter: ScatterDiagram, *, damping: Value | Rayleigh = 0.02, dynamic: bool = True
) -> StressSpectra:
    """As `stress_spectra`."""
    problem = Problem(welded.model, scatter, damping, dynamic, welded.welds)
    sampled = sample_count(welded.model.nodes, welded.model.members, welded.welds)

    def work(sample: int) -> _Sample:
        with collect_warnings():
            own = welded.sample(sample) if sampled else welded
        return _Sample(problem, sample, own)

    spots = {name: len(detail.spots) for name, detail in welded.details.items()}
    likeliest = scatter.probability.argmax() + scatter.probability.size * np.arange(scatter.headings.size)
    return StressSpectra(problem, problem.each(work), spots, likeliest.tolist())


def warn_of_splash(model: Model, welds: Mapping[str, Weld], scatter: ScatterDiagram) -> None:
    """Linear waves load nothing above still water, where a level member is bent mostly by the crests that reach it."""
    assert model.sea is not None
    splashed = []
    for member in dict.fromkeys(weld.member for weld in welds.values()):
        low, high = sorted(np.nanmean(point[2] - model.sea.level) for point in model.end_points(member))
        if low >= 0 and scatter.probability[_CREST * scatter.significant_height > high].sum() > _OFTEN:
            splashed.append(member)
    if splashed:
        warn(
            f"Crests often cover {', '.join(map(repr, splashed[:5]))}{' and others' * (len(splashed) > 5)}, but the "
            "frequency domain loads nothing above still water. Check the welds there with ranges from a transient."
        )
