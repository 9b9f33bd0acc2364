"""What a crack does to the structure: its probability of exceeding a limit in a year's worst storm."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.errors import ConvergenceError, InputError, MechanismError, WarningLog, collect_warnings, located, warn
from ...common.samples import Array, assign
from ..analyses.analysis import analyse
from ..display import brief
from ..distributions.variables import Variables
from ..methods.results import Analysis, FailureProbability
from .detection import single

SEVERED = 180.0

_MOST_WARNINGS = 8
_CENTRING = 0.03
"""The tolerance on a design point that only centres a sample, where its error brings no bias."""
_FINEST = 15.0
_JUMP = 2.0
"""Two half-angles whose probabilities differ by more than this factor get a third between them."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Fragility:
    """The structure's annual `pf` at rising `half_angles` (degrees) of one through crack, starting from 0.

    The reliability index is linear between them. Beyond the last the probability is `severed`, which is 1 unless the
    structure has been analysed with the member parted. A longer crack is never taken to be safer than a shorter one.
    `interval` holds optional (low, high) bounds for each of `pf`, and then for `severed`.
    """

    half_angles: Any
    pf: Any
    severed: float = 1.0
    interval: Any = None

    def __post_init__(self) -> None:
        angles, pf = np.array(self.half_angles, dtype=float), np.array(self.pf, dtype=float)
        if angles.ndim != 1 or not angles.size or angles[0] != 0 or not (np.diff([*angles, SEVERED]) > 0).all():
            raise InputError(f"half_angles must rise from 0 and stay below 180, not be {self.half_angles!r:.80}")
        if pf.shape != angles.shape or not ((pf >= 0) & (pf <= 1)).all():
            raise InputError(f"pf must hold a probability for each of {angles.size} half_angles, not {self.pf!r:.80}")
        every = np.append(pf, single("severed", self.severed, at_least=0, at_most=1))
        bounds = np.column_stack([every, every]) if self.interval is None else np.array(self.interval, dtype=float)
        if bounds.shape != (every.size, 2) or not ((bounds >= 0) & (bounds <= 1)).all():
            raise InputError(f"interval must hold {every.size} pairs of probabilities, the last for the severed member")
        every = np.maximum.accumulate(every)
        assign(self, half_angles=angles, pf=every[:-1], severed=float(every[-1]), interval=bounds)

    __repr__ = brief

    @property
    def intact(self) -> float:
        """The annual pf with no crack."""
        return float(self.pf[0])

    def __call__(self, half_angle: ArrayLike) -> Array:
        """The annual pf with a crack of this half-angle. NaN gives 1."""
        from scipy.special import ndtr, ndtri

        angle = np.asarray(half_angle, dtype=float)
        pf = np.where(np.isnan(angle), 1.0, np.where(angle > 0, self.severed, self.intact))
        inside = (angle > 0) & (angle <= self.half_angles[-1])
        pf[inside] = ndtr(np.interp(angle[inside], self.half_angles, np.clip(ndtri(self.pf), -9.0, 9.0)))
        return pf

    def _bound(self, end: int) -> "Fragility":
        """The curve of the interval's lower (0) or upper (1) ends."""
        return Fragility(half_angles=self.half_angles, pf=self.interval[:-1, end], severed=self.interval[-1, end])


def storm_fragilities(
    margins: Callable[[str | None, float], Callable[..., Any]],
    variables: Variables | Mapping[str, Any],
    joints: Iterable[str],
    *,
    severed: str = "fails",
    largest_half_angle: float = 120.0,
    limit_states: Sequence[str] | None = None,
    seed: int = 0,
    **options: Any,
) -> dict[str, Fragility]:
    """Each joint's fragility, by reliability analyses with one crack at a time. `options` go to `analyse`.

    `margins(joint, half_angle)` returns the function of the `variables` that gives the margin, or a dict of them, in
    the year's worst storm. It is asked for (None, 0), the intact structure, then for `largest_half_angle`, and for
    angles between wherever the probability more than doubles. If `severed` is "analysed" and not "fails", it is also
    asked for 180, the member parted. The probabilities of several margins are added. A mechanism is a failure, and
    an analysis with samples that have no answer gives the upper end of its interval.
    """
    storms = Storms(variables, limit_states=limit_states, seed=seed, **options)
    curves = storms.fragilities(margins, joints, severed, largest_half_angle)
    storms.report()
    return curves


def estimate_of(states: Iterable[FailureProbability]) -> Array:
    """The sum of their pf, and of the ends of their intervals."""
    total = np.zeros(3)
    for state in states:
        low, high = state.interval or (state.pf, state.pf)
        total += [high if state.unusable or state.pf == 0 else state.pf, low, high]
    return np.minimum(np.nan_to_num(total, nan=1.0), 1.0)


class Storms:
    """Many reliability analyses with the same variables and `options`. Their warnings wait for `report`."""

    def __init__(self, variables: Variables | Mapping[str, Any], **options: Any) -> None:
        self._laws, self._options = variables if isinstance(variables, Variables) else Variables(variables), options
        self._notes: dict[str, dict[str, int]] = defaultdict(dict)
        self._missed: list[float] = []
        if options.get("method") == "importance":
            options.setdefault("tolerance", _CENTRING)

    def estimate(self, place: str, margin: Callable[[], Callable[..., Any]], *, loose: bool) -> Array:
        """pf and the ends of its interval, for the function that `margin()` gives. If `loose`, a mechanism fails."""
        log = WarningLog()
        try:
            with located(place), collect_warnings() as log:
                if not self._laws.dimension:
                    return np.full(3, _fails(margin()(**self._laws.means()), self._options.get("limit_states")))
                states = _analysed(margin(), self._laws, **self._options).limit_states.values()
        except MechanismError:
            if not loose:
                raise
            return np.ones(3)
        finally:
            for message, count in log.counts.items():
                if "above the target" not in message:
                    self._notes[message][place] = count
        if any("above the target" in message for message in log.counts):
            self._missed.append(max(state.cov or 0.0 for state in states))
        for state in states:
            if state.interval is None:
                self._notes[f"The interval leaves out the storm's error, which {state.method} does not give."][
                    place
                ] = 0
        return estimate_of(states)

    def fragilities(
        self,
        margins: Callable[[str | None, float], Callable[..., Any]],
        joints: Iterable[str],
        severed: str,
        largest: float = 120.0,
        intact: Array | None = None,
        brittle: Collection[str] = (),
    ) -> dict[str, Fragility]:
        """See `storm_fragilities`. The curves start from an estimate of the `intact` structure that is known already.

        What each crack adds still comes from analyses with the same random numbers. At the `brittle` joints, any
        through crack severs the member.
        """
        if severed not in ("fails", "analysed"):
            raise InputError(f"severed must be 'fails' or 'analysed', not {severed!r:.60}")
        largest = single("largest_half_angle", largest, above=0, below=SEVERED)

        def estimate(joint: str | None, half_angle: float) -> Array:
            place = "the intact structure" if joint is None else f"joint {joint!r} cracked to {half_angle:g}°"
            return self.estimate(place, lambda: margins(joint, half_angle), loose=joint is not None)

        own, curves = estimate(None, 0.0), {}
        for joint in joints:
            gaps = [] if joint in brittle else [(0.0, largest)]
            known = {0.0: own} | {end: estimate(joint, end) for _, end in gaps}
            while gaps:
                start, end = gaps.pop()
                if end - start > _FINEST and known[end][0] > _JUMP * known[start][0]:
                    middle = (start + end) / 2
                    known[middle] = estimate(joint, middle)
                    gaps += [(start, middle), (middle, end)]
            angles, last = sorted(known), estimate(joint, SEVERED) if severed == "analysed" else np.ones(3)
            rows = np.array([*map(known.get, angles), last])
            if intact is not None:
                rows = np.where(rows == 1, 1.0, intact + np.maximum(rows - own, 0) * (1 - intact) / (1 - own + 1e-300))
                rows[0] = intact
            curves[joint] = Fragility(half_angles=angles, pf=rows[:-1, 0], severed=rows[-1, 0], interval=rows[:, 1:])
        return curves

    def report(self) -> None:
        """Give the warnings of all the analyses, merged."""
        if self._missed:
            warn(
                f"In {len(self._missed)} of the storm analyses the cov stayed above its target, at up to "
                f"{max(self._missed):.2g}. The annual interval allows for it; more samples would narrow it."
            )
        alone = [(text, *item) for text, counts in self._notes.items() if len(counts) == 1 for item in counts.items()]
        for message, counts in self._notes.items():
            if len(counts) > 1:
                warn(message, max(counts.values()))
        for message, place, count in alone[:_MOST_WARNINGS]:
            warn(f"For {place}: {message}", count)
        if (more := len(alone) - _MOST_WARNINGS) > 0:
            warn(f"Single storm analyses gave {more} more warnings; study fewer joints to see them.")


def _analysed(margin: Callable[..., Any], laws: Variables, **options: Any) -> Analysis:
    """A long crack may fail the structure in every storm, which leaves a search no design point to find."""
    try:
        return analyse(margin, laws, **options)
    except ConvergenceError:
        if (method := options.get("method", "auto")) == "auto":
            raise
    warn(f"The method {method} reached no answer, so auto was used.")
    return analyse(
        margin, laws, **{key: options[key] for key in ("limit_states", "seed", "target_cov") if key in options}
    )


def _fails(margins: Any, limit_states: Sequence[str] | None) -> float:
    """1 if a margin of a single run is not above zero, else 0."""
    values = [margins[name] for name in limit_states or margins] if isinstance(margins, Mapping) else margins
    return float(not np.all(np.greater(values, 0)))
