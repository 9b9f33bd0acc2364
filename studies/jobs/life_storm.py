"""What a study's cracks do to its structure: in the year's worst storm, and to the stress at the other joints."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...common.errors import MechanismError, collect_warnings, one_of, warn
from ...common.samples import Value
from ...elements.crack import THICKEST, THINNEST
from ...fem import Weld
from ...reliability import life
from ...reliability.life.fragility import SEVERED, Storms, estimate_of
from ..plan.plan import Plan
from ..schema.root import STRUCTURE
from .job import Run
from .life_joints import Joints, Site, variables_of
from .life_stress import typical_stress

STORM_TABLES = (*STRUCTURE, "combinations", "transient", "pushover", "checks", "responses", "limit_states")
_NEGLIGIBLE = 0.01
"""Joints whose chances of being severed add up to this share of the intact structure's failures shed no load."""
_STILL = 1e-6
"""Of the highest stress at any joint. A joint with less is not loaded."""


def storm_states(plan: Plan) -> list[str]:
    """The limit states of the storm. The parts of a system count only through it, unless they are named."""
    assert plan.tables.life
    if (named := plan.tables.life.limit_states) is not None:
        return [one_of("limit state", name, plan.limit_states) for name in dict.fromkeys(named)]
    parts = set().union(*plan.names.system_uses.values())
    return [name for name in plan.limit_states if name not in parts]


def _margins(plan: Plan, names: list[str], cracks: Sequence[tuple[Weld, dict[str, Any]]], /, **values: Value) -> Any:
    scope, model = plan.scope(**values), plan.model(**values)
    assert model
    for weld, crack in cracks:
        model = weld.cracked(model, **crack)
    return plan.margins(plan.respond(scope, model, names), names)


class Storm:
    """The study's limit states, analysed with its own method, for a structure that has cracks."""

    def __init__(self, run: Run, joints: Joints, sites: Mapping[str, Site], states: list[str]) -> None:
        self._run, self._joints, self._sites, self._states = run, joints, sites, states
        variables = variables_of(run.plan, run.plan.tables.given(*STORM_TABLES))
        self.analyses = Storms(variables, **{**run.options, "keep": 0, "limit_states": states})
        tubes = {name: site.detail.tube for name, site in sites.items()}
        self._unfitted = [
            name for name, tube in tubes.items() if not THICKEST <= tube.diameter / 2 / tube.thickness - 0.5 <= THINNEST
        ]

    def _cracked(self, joint: str | None, half_angle: float) -> Any:
        if joint is None:
            return functools.partial(_margins, self._run.plan, self._states, [])
        site = self._sites[joint]
        crack = {"half_angle": half_angle, "angle": site.detail.spots[site.spot].angle}
        crack["restraint"] = site.own["growth"].restraint
        return functools.partial(_margins, self._run.plan, self._states, [(site.weld, crack)])

    def fragilities(self) -> dict[str, life.Fragility]:
        """Their intact pf is that of the study's own analysis, if that has found one."""
        assert self._run.plan.tables.life
        if self._unfitted:
            warn(
                f"The tube at {', '.join(map(repr, self._unfitted[:5]))}{' and others' * (len(self._unfitted) > 5)} is "
                "too thin or too thick for a cracked joint's compliance, so the storm takes a through crack there as "
                "a severed member."
            )
        found = [self._run.parts.get("limit_states", {}).get(name) for name in self._states]
        intact = estimate_of(found) if all(found) and any(state.pf > 0 for state in found) else None
        severed = self._run.plan.tables.life.severed
        return self.analyses.fragilities(self._cracked, self._sites, severed, intact=intact, brittle=self._unfitted)

    def _with_severed(self, names: tuple[str, ...]) -> float:
        """A member that is parted at several welds is parted at the first: it carries nothing already."""
        welds = {self._sites[name].weld.member: self._sites[name].weld for name in reversed(names)}
        cracks = [(weld, {"half_angle": SEVERED}) for weld in welds.values()]
        margin = functools.partial(_margins, self._run.plan, self._states, cracks)
        return float(self.analyses.estimate(f"{', '.join(map(repr, names))} severed", lambda: margin, loose=True)[0])

    def redistribution(self, joints: Mapping[str, life.Joint]) -> life.Redistribution | None:
        """None if the structure outlasts no severed member."""
        chances = {
            name: 1.0 if joint.findings else float(joint.cracks.through_pf[-1])
            for name, joint in joints.items()
            if joint.fragility and joint.fragility.severed < 1
        }
        if len(joints) < 2 or not chances:
            return None
        first = joints[next(iter(chances))]
        assert first.fragility
        names = sorted(chances, key=chances.__getitem__)
        rare = np.cumsum([chances[name] for name in names]) < _NEGLIGIBLE * first.fragility.intact * first.cracks.years
        factors = self._stress_factors([name for name, skip in zip(names, rare, strict=True) if not skip])
        return life.Redistribution(stress_factors=factors, storm=self._with_severed)

    def _stress_factors(self, leaders: list[str]) -> dict[str, dict[str, float]]:
        joints, plan = self._joints, self._run.plan
        factors: dict[str, dict[str, float]] = {name: {} for name in leaders}
        for table, names in joints.by_ranges() if leaders else ():
            welded = joints.welded.only(names)
            with collect_warnings():  # A hanging member has modes and stresses of its own, which are not used.
                before = typical_stress(plan, table, welded)
                loaded = [name for name in names if before[name] > _STILL * max(before.values())]
                for leader in leaders:
                    try:
                        after = typical_stress(plan, table, welded.severed(joints.welded.welds[leader]))
                    except MechanismError:
                        continue
                    others = [name for name in loaded if joints.welds[name].member != joints.welds[leader].member]
                    factors[leader] |= {name: after[name] / before[name] for name in others}
            if still := [name for name in names if name not in loaded]:
                warn(
                    f"The study's waves and loads do not stress joint {still[0]!r}, so the load that a severed member "
                    "sheds on to it is not known, and is left out. Its pf may be too low."
                )
        return factors
