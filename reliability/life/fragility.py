"""What a crack does to the structure: its probability of exceeding a limit in a year's worst storm."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.errors import ConvergenceError, InputError, MechanismError, WarningLog, collect_warnings, located, warn
from ...common.samples import Array, assign
from ..analyses.analysis import analyse
from ..display import brief
from ..distributions.variables import Variables
from ..methods.results import Analysis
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
    if severed not in ("fails", "analysed"):
        raise InputError(f"severed must be 'fails' or 'analysed', not {severed!r:.60}")
    largest = single("largest_half_angle", largest_half_angle, above=0, below=SEVERED)
    laws = variables if isinstance(variables, Variables) else Variables(variables)
    notes: dict[str, dict[str, int]] = defaultdict(dict)
    missed: list[float] = []
    if options.get("method") == "importance":
        options.setdefault("tolerance", _CENTRING)

    def estimate(joint: str | None, half_angle: float) -> Array:
        """pf, and the ends of its interval."""
        place = "the intact structure" if joint is None else f"joint {joint!r} cracked to {half_angle:g}°"
        log = WarningLog()
        try:
            with located(place), collect_warnings() as log:
                if not laws.dimension:
                    return np.full(3, _fails(margins(joint, half_angle)(**laws.means()), limit_states))
                found = _analysed(margins(joint, half_angle), laws, limit_states=limit_states, seed=seed, **options)
        except MechanismError:
            if joint is None:
                raise
            return np.ones(3)
        finally:
            for message, count in log.counts.items():
                if "above the target" not in message:
                    notes[message][place] = count
        if any("above the target" in message for message in log.counts):
            missed.append(max(state.cov or 0.0 for state in found.limit_states.values()))
        total = np.zeros(3)
        for state in found.limit_states.values():
            low, high = state.interval or (state.pf, state.pf)
            total += [high if state.unusable or state.pf == 0 else state.pf, low, high]
            if state.interval is None:
                notes[f"The interval leaves out the storm's error, which {state.method} does not give."][place] = 0
        return np.minimum(np.nan_to_num(total, nan=1.0), 1.0)

    intact = estimate(None, 0.0)
    curves = {}
    for joint in joints:
        known = {0.0: intact, largest: estimate(joint, largest)}
        gaps = [(0.0, largest)]
        while gaps:
            start, end = gaps.pop()
            if end - start > _FINEST and known[end][0] > _JUMP * known[start][0]:
                middle = (start + end) / 2
                known[middle] = estimate(joint, middle)
                gaps += [(start, middle), (middle, end)]
        angles = sorted(known)
        rows = np.array([*map(known.get, angles), estimate(joint, SEVERED) if severed == "analysed" else np.ones(3)])
        curves[joint] = Fragility(half_angles=angles, pf=rows[:-1, 0], severed=rows[-1, 0], interval=rows[:, 1:])
    if missed:
        warn(
            f"In {len(missed)} of the storm analyses the cov stayed above its target, at up to {max(missed):.2g}. "
            "The annual interval allows for it; more samples would narrow it."
        )
    alone = [(message, *item) for message, counts in notes.items() if len(counts) == 1 for item in counts.items()]
    for message, counts in notes.items():
        if len(counts) > 1:
            warn(message, max(counts.values()))
    for message, place, count in alone[:_MOST_WARNINGS]:
        warn(f"For {place}: {message}", count)
    if len(alone) > _MOST_WARNINGS:
        warn(f"Single storm analyses gave {len(alone) - _MOST_WARNINGS} more warnings; study fewer joints to see them.")
    return curves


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
