"""The pushover that users call, and its result."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...common.errors import InputError, MechanismError, collect_warnings, located, merging_warnings, warn
from ...common.samples import Array, Value, Vector, sample_count, take, whole
from ..model.model import Model
from ..storms.headings import StormLoading, load_cases, storm_loadings
from .options import USUAL_BOW, Options
from .path import CollapsePath
from .validation import checked_options

if TYPE_CHECKING:
    from .loadings import LoadedModel


@merging_warnings()
def pushover(
    model: Model,
    *,
    push: Mapping[str, Value],
    hold: Mapping[str, Value] | None = None,
    imperfection: Value = USUAL_BOW,
    bow: Vector | None = None,
    displacement_limit: Value | None = None,
    local_buckling: bool = True,
    joint_strength: bool = False,
    strain_limit: Value | None = None,
    toughness: Value | None = None,
    imperfections: Mapping[str, Value] | None = None,
    yield_strengths: Mapping[str, Value] | None = None,
    step: float = 1.0,
) -> "PushoverResult":
    """Push a structure of elastic, perfectly plastic steel until it collapses, with large displacements.

    Args:
        push: Factors of the load cases that grow together. A storm is pushed from each of its headings.
        hold: Factors of those that are applied first and kept.
        imperfection: Each member's half-sine bow over its length. A larger measured bow takes its place.
        bow: A direction, of which each bow takes the part normal to its member. By default a member is bowed the way
            that the loads bend it, or in its weak plane.
        displacement_limit: The analysis ends when a node has moved this far, in m; 5 % of the model's size by default.
        local_buckling: Whether thin walls lower a tube's strength, after ISO 19902:2020.
        joint_strength: Whether tubular joints give way at their mean strength. If not, one that passes it is warned of.
        strain_limit: The tensile strain at which a member parts.
        toughness: The stress intensity at which a cracked member parts, in Pa·√m. Its net section yields in any case.
        imperfections: The `imperfection` of single members or groups.
        yield_strengths: The yield strength of single members or groups, in Pa, in place of their material's.
        step: The steps' length over the usual one.

    Raises:
        MechanismError: If the structure can move without straining.
        ConvergenceError: If the path stalls. In a batch, such a sample is NaN instead.
    """
    options = checked_options(
        model,
        push=push,
        hold={} if hold is None else hold,
        imperfection=imperfection,
        bow=bow,
        displacement_limit=displacement_limit,
        local_buckling=bool(local_buckling),
        joint_strength=bool(joint_strength),
        strain_limit=strain_limit,
        toughness=toughness,
        imperfections={} if imperfections is None else imperfections,
        yield_strengths={} if yield_strengths is None else yield_strengths,
        step=step,
    )
    return PushoverResult(model.copy(), options)


def _loaded(loading: StormLoading, options: Options) -> "LoadedModel":
    from .loadings import LoadedModel  # It loads the compiler.

    cases = load_cases(loading.model)
    hold = {case: factor for case, factor in options.hold.items() if case in cases}
    return LoadedModel(loading.model, replace(options, hold=hold, push=loading.factors))


class PushoverResult:
    """The strength of a structure. A value is a float, or has samples first if an input has samples.

    Attributes:
        model: A copy of the model that was pushed.
        headings: The (storm, heading in degrees) of each push. Without a storm there is one, which is (None, None).
        collapse_factors: For each of `headings`, the highest factor on the pushed loads before the end.
        first_yields: For each, the factor at which an outer fibre first yields; infinite if none does.
    """

    def __init__(self, model: Model, options: Options) -> None:
        self.model, self._options, self._samples = model, options, sample_count(model, options)
        loadings = storm_loadings(model, options.push)
        self.headings = tuple((loading.storm, loading.heading) for loading in loadings)
        found = np.empty((2, self._samples or 1, len(loadings)))
        for index, loading in enumerate(loadings):
            found[:, :, index] = _loaded(loading, options).factors()
        self.collapse_factors, self.first_yields = found if self._samples else found[:, 0]
        self._paths: dict[tuple[int | None, int], CollapsePath] = {}

    def __repr__(self) -> str:
        if self._samples is None:
            return f"<PushoverResult collapse factor {self.collapse_factor:.4g}, first yield {self.first_yield:.4g}>"
        missing = np.count_nonzero(~np.asarray(self.usable))
        return f"<PushoverResult {self._samples:,} samples" + f" ({missing:,} with no answer)" * bool(missing) + ">"

    def _least(self, values: Array) -> Value:
        return values.min(axis=-1) if self._samples else float(values.min())

    @property
    def collapse_factor(self) -> Value:
        """The least over the headings: the reserve strength ratio (RSR), when the design storm is pushed."""
        return self._least(self.collapse_factors)

    @property
    def first_yield(self) -> Value:
        """The least over the headings."""
        return self._least(self.first_yields)

    @property
    def usable(self) -> bool | Array:
        """Whether each sample has an answer."""
        return ~np.isnan(self.collapse_factor) if self._samples else True

    def path(self, *, sample: int | None = None, heading: int | None = None) -> CollapsePath:
        """The whole path of one sample, which is pushed again to record it.

        `heading` is a place in `headings`, from 0. By default it is the one with the least collapse factor.
        """
        if self._samples is None and sample is not None:
            raise InputError("this model has no samples; leave out `sample`")
        if self._samples is not None:
            if sample is None:
                raise InputError(f"a path is that of one of the {self._samples:,} samples; choose it by `sample`")
            sample = whole("sample", sample, at_least=0, at_most=self._samples - 1)
        factors = self.collapse_factors if sample is None else self.collapse_factors[sample]
        index = int(np.argmin(factors)) if heading is None else whole("heading", heading, 0, len(factors) - 1)
        if np.isnan(factors[index]):
            raise InputError(f"sample {sample} has no answer; choose another")
        if (sample, index) not in self._paths:
            model, options = (
                (self.model, self._options) if sample is None else take((self.model, self._options), sample)
            )
            with collect_warnings():  # They came with the result.
                loading = storm_loadings(model, options.push)[index]
                self._paths[sample, index] = _loaded(loading, options).path(loading)
            if any(event.kind == "joint gives way" for event in self._paths[sample, index].events):
                warn(
                    "Joints have their strengths at collapse along the whole path. One on a heavily loaded chord is "
                    "therefore listed as giving way too early, and softens the curve too soon."
                )
        return self._paths[sample, index]

    @merging_warnings()
    def residual(self, members: Iterable[str] | None = None) -> dict[str, Value]:
        """The collapse factor without each of these members in turn, or each of all. A group stands for its members.

        It is 0 where the rest is a mechanism, or does not carry the held loads.
        """
        chosen = self.model.members if members is None else [members] if isinstance(members, str) else members
        found: dict[str, Value] = {}
        for name in dict.fromkeys(name for item in chosen for name in self.model.members_of(item)):
            with located(f"without member {name!r}"):
                found[name] = self._without(name)
        return found

    def _without(self, member: str) -> Value:
        damaged, fallen = self.model.copy(), 0.0 * self.collapse_factor
        try:
            with collect_warnings():  # That its loads go with it is what is asked for.
                damaged.remove_member(member)
        except InputError:
            return fallen
        cases = load_cases(damaged)
        if not (push := {case: factor for case, factor in self._options.push.items() if case in cases}):
            warn(f"Member {member!r} carries all the pushed loads, so it has no residual strength.")
        if not push or not damaged.members:
            return fallen
        try:
            return fallen + PushoverResult(damaged, replace(self._options, push=push)).collapse_factor
        except MechanismError:
            return fallen
