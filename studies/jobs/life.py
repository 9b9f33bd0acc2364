"""Running `[life]`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...common.compiled.threads import in_parallel
from ...common.errors import InputError, WarningLog, collect_warnings, located, one_of, warn
from ...common.samples import whole
from ...reliability import life
from ...reliability.life.unit_slips import units_checked
from ..plan.plan import Plan
from ..schema.base import Scope, names_in, resolve, walk
from ..schema.life import LifeTable, WeibullTable
from .job import Job, Run
from .life_joints import Joints, Site, behind
from .life_results import FatigueLives, StudyLife, by_life, sheets
from .life_storm import STORM_TABLES, Storm, storm_states

_MOST_SIZES = 50_000_000
"""Joints times years times samples. Each takes some 60 bytes."""


class _Checked(NamedTuple):
    """All that takes no solving. `options` are those of `assess_life`, but for the plan."""

    table: LifeTable
    joints: Joints
    sampling: dict[str, Any]
    options: dict[str, Any]
    findings: dict[str, list[life.Finding]]
    campaigns: list[tuple[int, list[str]]]


@units_checked()
def _check(run: Run) -> _Checked:
    plan = run.plan
    table, model, means = plan.tables.life, plan.model(), plan.scope()
    assert table
    if model is None:
        raise InputError("the joints need a structure: give [nodes] and [members], a [mesh] or a generator")
    _check_names(plan, table)
    joints = Joints(plan, table, model)
    names = list(joints.welds)
    sampling = {"years": table.years, "samples": run.samples or table.samples or 4096, "seed": run.seed}
    if table.grows:
        whole("joints times years times samples", len(names) * table.years * sampling["samples"], at_most=_MOST_SIZES)
    options = {key: resolve(value, means) for key in ("inspection", "costs") if (value := table.given.get(key))}
    options |= {"target_pf": resolve(table.target_pf, means), "age": table.age, "shared": _shared(plan, table, joints)}
    campaigns = [(item.year, _named(item.joints, names)) for item in table.plan or ()]
    return _Checked(table, joints, sampling, options, _findings(table, names, means), campaigns)


@units_checked()
def _assess(run: Run) -> StudyLife | FatigueLives:
    """Assess the study's joints, and search for a plan if it has costs and none."""
    table, welds, sampling, options, findings, campaigns = _check(run)
    sites = welds.sites()
    details = {} if run.plan.tables.variables else _details_side_by_side(sites, sampling)
    cracks: dict[str, life.CrackSamples] = {}
    with collect_warnings() as log:
        for name, site in sites.items():
            with located(f"joint {name!r}"):
                details[name] = details.get(name) or site.details(sampling)
                cracks |= {name: site.cracks(sampling)} if table.grows else {}
    log.replay()
    if not table.grows:
        return FatigueLives(np.arange(1, table.years + 1), by_life(details))

    storm = Storm(run, welds, sites, states) if (states := storm_states(run.plan)) else None
    curves = storm.fragilities() if storm else {}
    joints = {name: life.Joint(cracks[name], curves.get(name), findings[name]) for name in sites}
    options["redistribution"] = storm.redistribution(joints) if storm and table.redistribution is not False else None
    if table.plan is None and table.costs and table.inspection:
        result = life.plan_inspections(joints, **options)
    else:
        result = life.assess_life(joints, plan=campaigns, **options)
    if storm:
        storm.analyses.report()
    return StudyLife(**vars(result), details=details)


def _details_side_by_side(sites: Mapping[str, Site], sampling: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """With nothing to sample, the joints share the cores. Their warnings keep the joints' order."""

    def work(name: str) -> tuple[dict[str, Any], WarningLog]:
        with located(f"joint {name!r}"), collect_warnings() as log:
            return sites[name].details(sampling), log

    found = in_parallel(work, sites)
    for _, log in found:
        log.replay()
    return {name: details for name, (details, _) in zip(sites, found, strict=True)}


def _named(names: list[str] | None, joints: list[str]) -> list[str]:
    return joints if names is None else [one_of("joint", name, joints) for name in dict.fromkeys(names)]


def _shared(plan: Plan, table: LifeTable, joints: Joints) -> list[str] | None:
    if table.shared is None:
        return None
    used = behind(plan, [own[key] for own in joints.own.values() for key in ("stress_factor", "ranges", "growth")])
    with located("shared"):
        names = [one_of("variable", name, plan.tables.variables) for name in table.shared]
    if idle := [name for name in names if name not in used]:
        warn(f"No crack's growth depends on {idle[0]!r}, so sharing it changes nothing.")
    return [name for name in names if name in used]


def _findings(table: LifeTable, joints: list[str], means: Scope) -> dict[str, list[life.Finding]]:
    findings: dict[str, list[life.Finding]] = {name: [] for name in joints}
    for count, item in enumerate(table.findings or (), 1):
        with located(f"findings[{count}]"):
            if item.joints is None and len(joints) > 1 and (item.size is not None or item.repaired):
                raise InputError("say in 'joints' where this was found")
            finding = life.Finding(**{"inspection": resolve(table.inspection, means)} | item.arguments(means, "joints"))
            for name in _named(item.joints, joints):
                findings[name].append(finding)
    return findings


def _check_names(plan: Plan, table: LifeTable) -> None:
    """Refuse a variable where only its mean could be used, and warn of one that ties the crack to the storm."""
    names = plan.names
    if responses := sorted(names_in(table) - names.kinds.keys()):
        raise InputError(f"{responses[0]!r} is a response, which cannot be used here")
    may_vary: set[int] = set()
    for owner in (table, *table.parts):
        parts = [owner.given.get(key) for key in ("stress_factor", "sn", "growth")]
        if isinstance(ranges := owner.given.get("ranges"), WeibullTable):
            parts += [value for key, value in ranges.given.items() if key != "wave"]
        may_vary |= {id(item) for part in parts for _, item in walk(part)}
    for place, item in walk(table):
        if id(item) not in may_vary and (random := names.variables_behind(getattr(item, "names", ()))):
            raise InputError(
                f"{place} cannot depend on the variable {random[0]!r}; put the uncertainty of stress in stress_factor"
            )

    both = sorted(behind(plan, table) & behind(plan, plan.tables.given(*STORM_TABLES)))
    if storm_states(plan) and both and table.grows:
        warn(
            f"The crack and the storm both depend on {', '.join(both)}. The two are taken as independent, which "
            "underestimates the annual pf if a fast crack goes with a weak structure or a heavy load."
        )


JOB = Job("Through life", _assess, sheets=sheets, check=_check)
