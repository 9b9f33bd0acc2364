"""The in-place check of a model after a code: what users call."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...codes.en1993_1_6 import QUALITIES
from ...codes.members import CODES, SHELL_CODES
from ...common.errors import InputError, collect_warnings, one_of, warn
from ...common.samples import Value
from ...elements import Section, Tube
from ...loads.applied import Buoyancy
from ..frame.caching import cached
from ..joints.connections import Connections, typical
from ..joints.finding import JointFinder
from ..joints.real_members import MemberFinder, RealMember
from ..joints.tubular import Brace, TubularJoint
from ..model.model import Model
from ..statics.analysis import static
from ..statics.result import StaticResult
from ..storms.load_cases import LoadCases, Peak
from .combinations import code_combinations
from .stations import Check, warn_of

if TYPE_CHECKING:
    from ..storms.search import Found

Columns = dict[str, list[Any]]
_CROSSED = "the brace that crosses it is in compression too"
_MATTERS = 0.5
"""Below this utilisation, a doubt about an X-brace's length stays a note in the table."""


def code_check(
    model: Model,
    code: str,
    *,
    combinations: Mapping[str, Mapping[str, Value]] | Sequence[str] | None = None,
    shells: str | None = None,
    quality: str = "B",
    chords: Collection[str] = (),
    second_order: bool = False,
) -> "CodeCheck":
    """Check a model under every combination, heading and phase. Each check is run when it is asked for.

    Args:
        code: "iso19902_2007", "iso19902_2020", "norsok_n004" or "api_wsd".
        combinations: The factors of each by its name, or names from `code_combinations`. By default all loads act
            once, unfactored, with each storm in turn.
        shells: "dnv_rp_c202" or "en1993_1_6", whose class of fabrication is `quality`.
        chords: As for `find_joints`.
        second_order: Whether the forces include P-delta. The column checks amplify moments either way.
    """
    one_of("code", code, CODES)
    chosen: dict[str | None, Mapping[str, Value] | None] = {None: None}
    if isinstance(combinations, Mapping):
        if not all(isinstance(factors, Mapping) for factors in combinations.values()):
            raise InputError('combinations must look like {"uls": {"default": 1.1, "extreme": 1.35}}')
        chosen = dict(combinations.items())
    elif combinations is not None:
        known = code_combinations(model, code)
        names = [combinations] if isinstance(combinations, str) else combinations
        chosen = {name: known[one_of("combination", name, known)] for name in names}
    if not chosen:
        raise InputError("combinations is empty; name at least one, or leave it out")
    shells = None if shells is None else one_of("shell code", shells, SHELL_CODES)
    cases = LoadCases(model, chosen, second_order, stations=True)
    return CodeCheck(cases, code, shells, one_of("quality", quality, QUALITIES), chords)


def _uncovered(section: Section) -> str | None:
    if not isinstance(section, Tube):
        return "it is not a tube"
    return "its material has no yield_strength" if section.material.yield_strength is None else None


class CodeCheck:
    """`member`, `joint`, `shell` and `pile` give the largest utilisation as a `Peak`, for any number of samples.

    `members`, `joints`, `shells` and `piles` give a table for a model without samples: columns by name, in SI units
    and degrees, with the highest utilisation first. What no check covers comes last, with None for its utilisation.
    """

    def __init__(self, cases: LoadCases, code: str, shells: str | None, quality: str, chords: Collection[str]) -> None:
        self._cases, self._code, self._shells, self._quality = cases, code, shells, quality
        self._model, self._chords = cases.model, chords
        if not self._model.members:
            raise InputError("the model has no members, so there is nothing to check")
        for loading, swept in zip(cases.loadings, cases.swept, strict=True):
            wave = loading.model.sea and loading.model.sea.wave
            if wave and "sea" in loading.factors and isinstance(wave.phase, str) and not swept:
                warn(
                    "The checks are made at the phase of largest base shear, at which a brace can be far from its "
                    'worst. Give the wave phase = "envelope", or make it a storm.'
                )
                break

    @property
    def model(self) -> Model:
        """A copy of the model as it is checked."""
        return self._model.copy()

    @property
    def shell_code(self) -> str | None:
        """The standard for shells, if one was chosen."""
        return self._shells

    @cached
    def _finder(self) -> JointFinder:
        return JointFinder(Connections(self._model), self._chords)

    @cached
    def _reals(self) -> dict[str, RealMember]:
        return MemberFinder(self._finder).members()

    @cached
    def _braces(self) -> list[tuple[TubularJoint, Brace]]:
        ways = [way for joint in self._finder.joints().values() for way in (joint, joint.other_way) if way]
        return [(way, brace) for way in ways for brace in way.braces]

    def _names(self, member: str | None) -> Sequence[str]:
        return list(self._model.members) if member is None else self._model.members_of(member)

    @staticmethod
    def _covered(kind: str, reasons: Mapping[str, str | None], needed: bool = True) -> dict[str, str]:
        """Those of some things that no check covers, with the reason. They are named, and if they are all, refused."""
        left = {name: reason for name, reason in reasons.items() if reason}
        if needed and len(left) == len(reasons):
            name, reason = next(iter(left.items()))
            remedy = ". Give it one, in Pa; `material` in [mesh] replaces a file's own" * ("yield_strength" in reason)
            others = " or any other" * (len(left) > 1)
            raise InputError(f"no check covers the {kind} {name!r}{others}: {reason}{remedy}")
        for reason in dict.fromkeys(left.values()):
            warn_of(f"No check covers the {kind}s {{}}: for each, {reason}.", {n: r == reason for n, r in left.items()})
        return left

    def _tubes(self, member: str | None, shell: bool) -> tuple[Check, list[dict[str, Any]]]:
        from .tubes import TubeCheck

        model, standard = self._model, self._shells if shell else self._code
        if standard is None:
            raise InputError(f"shell buckling needs `shells`: {' or '.join(map(repr, SHELL_CODES))}")
        left = self._covered("member", {name: _uncovered(model.members[name].section) for name in self._names(member)})
        names = [name for name in self._names(member) if name not in left]
        if model.sea and not any(isinstance(load, Buoyancy) for load in model.loads):
            ends = [end for name in names if not model.members[name].flooded for end in model.end_points(name)]
            if any(typical(end[2] - model.sea.level) < 0 for end in ends):
                warn("The water's pressure comes with the buoyancy, so the checks leave it out. Add a buoyancy load.")
        check = TubeCheck(self._cases, standard, names, {} if shell else self._reals, self._quality)
        return check, [{"member": name, "notes": f"not checked: {reason}"} for name, reason in left.items()]

    def _joints(self, member: str | None, node: str | None) -> tuple[Check, list[dict[str, Any]]]:
        from .joints import JointCheck

        members, nodes = set(self._names(member)), None if node is None else self._model.nodes_of(node)
        chosen = [
            (joint, brace)
            for joint, brace in self._braces
            if brace.member in members and (nodes is None or brace.node in nodes or joint.node in nodes)
        ]
        if not chosen:
            what = "no tube is" if member is None else f"{member!r} is not"
            raise InputError(f"{what} a brace on a chord{'' if node is None else f' at {node!r}'}; see `find_joints`")
        reasons = {
            f"{b.member} at {b.node}": _uncovered(b.chord) and "its chord has no yield_strength" for _, b in chosen
        }
        left = self._covered("joint", reasons)
        bare = [brace for _, brace in chosen if f"{brace.member} at {brace.node}" in left]
        rows = [
            {"member": b.member, "node": b.node, "notes": "not checked: its chord has no yield_strength"} for b in bare
        ]
        return JointCheck(self._cases, self._code, [pair for pair in chosen if pair[1] not in bare]), rows

    def _piles(self, member: str | None, needed: bool = True) -> tuple[Check, list[dict[str, Any]]]:
        from .piles import PileCheck, capacities, find_piles

        members = set(self._names(member))
        if not (piles := {name: pile for name, pile in find_piles(self._model).items() if members.intersection(pile)}):
            raise InputError(
                f"{'no member is' if member is None else f'{member!r} is not'} in the soil, so there is no pile"
            )
        batch = self._cases.batch
        found = (
            capacities(batch.reference(), list(piles.values()))[:, 1, 0] if batch.usable.any() else np.ones(len(piles))
        )
        reason = "its soil has no shaft friction or end bearing with a limit"
        left = self._covered(
            "pile", {name: None if 0 < q < np.inf else reason for name, q in zip(piles, found, strict=True)}, needed
        )
        check = PileCheck(self._cases, self._code, {name: pile for name, pile in piles.items() if name not in left})
        return check, [{"member": name, "notes": f"not checked: {reason}"} for name in left]

    def _rows(self, check: Check, found: "Found") -> list[dict[str, Any]]:
        with collect_warnings():  # The search has given them.
            rows = check.rows(found)
        sentence = (
            "Both diagonals of an X are in compression where {} buckle, so the crossing may not hold them. If so, give "
            "them the whole diagonal as unbraced_length, with a length_factor of 0.7."
        )
        warn_of(sentence, {row["member"]: _CROSSED in row["notes"] and row["utilisation"] > _MATTERS for row in rows})
        return rows

    def _peak(self, check: Check) -> Peak:
        found = check.search(each=False)
        peak = self._cases.peak(found, 0, **check.labels)
        return peak if self._cases.batch.samples else replace(peak, equation=self._rows(check, found)[0]["equation"])

    def _table(self, check: Check, left: list[dict[str, Any]]) -> Columns:
        if self._cases.batch.samples is not None:
            raise InputError("a table is of one sample; take it with `model.sample(index)`")
        if not len(check):
            return {key: [row.get(key) for row in left] for key in ("member", "utilisation", "notes")}
        rows = sorted(self._rows(check, check.search(each=True)), key=lambda row: -round(row["utilisation"], 9))
        return {key: [row.get(key) for row in rows + left] for key in rows[0]}

    def member(self, member: str | None = None) -> Peak:
        """The largest member check of a member, a group or all."""
        return self._peak(self._tubes(member, shell=False)[0])

    def shell(self, member: str | None = None) -> Peak:
        """The largest check of shell buckling. A can is as long as its member, unless that has a `ring_spacing`."""
        return self._peak(self._tubes(member, shell=True)[0])

    def joint(self, member: str | None = None, node: str | None = None) -> Peak:
        """The largest joint check: of a brace or a group of them, at a node or a group of them, or of all."""
        return self._peak(self._joints(member, node)[0])

    def pile(self, member: str | None = None) -> Peak:
        """The largest axial force over the capacity in the soil, of the pile that has a member, or of all."""
        return self._peak(self._piles(member)[0])

    def members(self) -> Columns:
        """Each member's largest check, with the section forces there, at `distance` from its start."""
        return self._table(*self._tubes(None, shell=False))

    def shells(self) -> Columns:
        """The same for shell buckling."""
        return self._table(*self._tubes(None, shell=True))

    def joints(self) -> Columns:
        """Each end of a brace on a chord, with its geometry and load path. It is empty if there is no joint."""
        return self._table(*self._joints(None, None)) if self._braces else {}

    def piles(self) -> Columns:
        """Each pile, by its highest member. It is empty if there is no soil."""
        from .piles import find_piles

        return self._table(*self._piles(None, needed=False)) if find_piles(self._model) else {}

    def at(self, peak: Peak) -> StaticResult:
        """The whole static result where a peak occurs, for a model without samples."""
        loading = self._cases.loading_at(peak)
        return static(loading.model, factors=loading.factors, second_order=self._cases.second_order)

    def __repr__(self) -> str:
        return f"<CodeCheck after {CODES[self._code].title}, {self._cases.batch.summary()}>"
