"""Running `[life]`."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...common.errors import InputError, collect_warnings, located, one_of, warn
from ...common.samples import Value, whole
from ...elements.stress_intensity import WeldToe
from ...fem import Model
from ...fem.assessment.welds import HotSpot, Weld, find_welds
from ...reliability import Variables, life
from ..plan.names import reach
from ..plan.plan import Plan
from ..schema.base import Scope, names_in, resolve, walk
from ..schema.life import JointTable, LifeTable, WeibullTable
from ..schema.root import STRUCTURE
from .job import Job, Run
from .life_stress import Source, is_given, stress_sources

_OWN = ("stress_factor", "ranges", "sn", "growth")
"""The keys of `[life]` that a joint may replace, and that may be random."""
_STORM = (*STRUCTURE, "combinations", "transient", "responses", "limit_states")
_MOST_SIZES = 50_000_000
"""Joints times years times samples. Each takes some 60 bytes."""


@dataclass(frozen=True, eq=False, repr=False)
class StudyLife(life.LifeResult):
    """A study's `LifeResult`. `details` says of each joint where it is, and what its S-N curve gives."""

    details: dict[str, dict[str, Any]]

    def to_dict(self) -> dict[str, Any]:
        content = super().to_dict()
        for name, details in content.pop("details").items():
            content["joints"][name] |= details
        return content

    def __str__(self) -> str:
        lives = {name: item for name, item in self.details.items() if "fatigue_life" in item}
        if not lives:
            return super().__str__()
        name = min(lives, key=lambda name: lives[name]["fatigue_life"])
        years, pf = lives[name]["fatigue_life"], lives[name]["sn_pf"][-1]
        ending = f"which ends by year {self.years[-1]} with probability {pf:.2e}"
        return f"{super().__str__()}\nShortest S-N life: {years:.3g} years at {name}, {ending}"


class _Site:
    """One joint of a study, as functions of the study's variables."""

    def __init__(self, plan: Plan, model: Model, weld: Weld, own: Mapping[str, Any], source: Source) -> None:
        self.weld, self._plan, self._model, self._own, self._source = weld, plan, model, own, source
        self.spots: tuple[HotSpot, ...] = weld.hot_spots(model)
        self._candidates = range(1 if is_given(own["ranges"]) else len(self.spots))
        self.restraint = own["growth"].restraint
        means = plan.means()
        self.spot = min(self._candidates, key=lambda spot: self.growth(spot, **means).through_time)

    def _ranges(self, scope: Scope, spot: int) -> life.StressRanges:
        return self._source(scope, spot).scaled(resolve(self._own["stress_factor"], scope))

    def growth(self, spot: int, /, **values: Value) -> life.CrackGrowth:
        scope = self._plan.scope(**values)
        ranges = self._ranges(scope, spot)
        with located("growth"):
            shape = self._own["growth"].arguments(scope)
            law = {key: shape.pop(key) for key in ("initial_depth", "coefficient", "exponent") if key in shape}
            toe = WeldToe(self.weld.tube(self._model), thickness=self.spots[spot].thickness, **shape)
            return life.grow_crack(ranges, toe, **law)

    def sn_life(self, spot: int, /, **values: Value) -> Any:
        scope, table = self._plan.scope(**values), self._own["sn"]
        ranges = self._ranges(scope, spot)
        with located("sn"):
            capacity = resolve(table.capacity, scope)
            return table.build(scope).life(ranges, thickness=self.spots[spot].thickness, capacity=capacity)

    def details(self, variables: Variables, sampling: Mapping[str, Any]) -> dict[str, Any]:
        means = self._plan.means()
        details = {
            "member": self.weld.member,
            "node": self._model.node_named(self.weld.node),
            "position": self.weld.position(self._model),
            "hot_spot": self.spots[self.spot].name,
            "through_time": self.growth(self.spot, **means).through_time,
        }
        if self._own["sn"]:
            years, spot = min((self.sn_life(spot, **means), spot) for spot in self._candidates)
            ended = life.life_probability(functools.partial(self.sn_life, spot), variables, **sampling)
            details |= {"fatigue_life": years, "sn_pf": ended.pf}
        return details


def _assess(run: Run) -> StudyLife:
    """Assess the study's joints, and search for a plan if it has costs and none."""
    plan, samples, seed = run.plan, run.samples, run.seed
    table, model, means = plan.tables.life, plan.model(), plan.scope()
    assert table
    if model is None:
        raise InputError("the joints need a structure: give [nodes] and [members], a [mesh] or a generator")
    _check_names(plan, table)
    tables = table.joints or {
        name: JointTable(member=weld.member, node=weld.node, chord=weld.chord)
        for name, weld in find_welds(model).items()
    }
    if not tables:
        raise InputError("no tube is welded to a wider one; list the welds under 'joints'")
    sampling = {"years": table.years, "samples": samples or table.samples or 4096, "seed": seed}
    whole("joints times years times samples", len(tables) * table.years * sampling["samples"], at_most=_MOST_SIZES)
    options = {key: resolve(value, means) for key in ("inspection", "costs") if (value := table.given.get(key))}
    findings = _findings(table, list(tables), means)
    campaigns = [(item.year, _named(item.joints, list(tables))) for item in table.plan or ()]

    sites, variables = _sites(plan, model, tables), _variables(plan, table)
    cracks, details = {}, {}
    with collect_warnings() as log:
        for name, site in sites.items():
            with located(f"joint {name!r}"):
                cracks[name] = life.sample_cracks(functools.partial(site.growth, site.spot), variables, **sampling)
                details[name] = site.details(variables, sampling)
    log.replay()
    curves = _fragilities(plan, sites, samples, seed)
    joints = {name: life.Joint(cracks[name], curves.get(name), findings[name]) for name in sites}
    options |= {"target_pf": resolve(table.target_pf, means), "age": table.age}
    if table.plan is None and table.costs and table.inspection:
        result = life.plan_inspections(joints, **options)
    else:
        result = life.assess_life(joints, plan=campaigns, **options)
    return StudyLife(**vars(result), details=details)


def _sites(plan: Plan, model: Model, tables: Mapping[str, JointTable]) -> dict[str, _Site]:
    own, welds = {}, {}
    for name, table in tables.items():
        with located(f"joints.{name}"):
            own[name] = {key: table.given.get(key, getattr(plan.tables.life, key)) for key in _OWN}
            welds[name] = Weld(**table.arguments(plan.scope(), *_OWN))
            welds[name].hot_spots(model)
            if is_given(own[name]["ranges"]) and (table.factors or table.chord_factors):
                raise InputError("its ranges are hot-spot stresses already; give a stress_factor instead of factors")
            if own[name]["ranges"].type == "transient" and not plan.tables.transient:
                raise InputError("ranges of type 'transient' need a [transient] table")
    sources: dict[str, Source] = {}
    for name in tables:
        if name not in sources:
            alike = {other: weld for other, weld in welds.items() if own[other]["ranges"] is own[name]["ranges"]}
            with located("ranges"):
                sources |= stress_sources(plan, own[name]["ranges"], alike)
    sites = {}
    for name, weld in welds.items():
        with located(f"joint {name!r}"):
            sites[name] = _Site(plan, model, weld, own[name], sources[name])
    return sites


def _named(names: list[str] | None, joints: list[str]) -> list[str]:
    return joints if names is None else [one_of("joint", name, joints) for name in dict.fromkeys(names)]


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


def _storm_states(plan: Plan) -> list[str]:
    """The limit states of the storm. The parts of a system count only through it, unless they are named."""
    assert plan.tables.life
    if (named := plan.tables.life.limit_states) is not None:
        return [one_of("limit state", name, plan.limit_states) for name in dict.fromkeys(named)]
    parts = set().union(*plan.names.system_uses.values())
    return [name for name in plan.limit_states if name not in parts]


def _margins(plan: Plan, names: list[str], weld: Weld | None, crack: dict[str, Any], /, **values: Value) -> Any:
    scope, model = plan.scope(**values), plan.model(**values)
    assert model
    return plan.margins(plan.respond(scope, weld.cracked(model, **crack) if weld else model, names), names)


def _fragilities(plan: Plan, sites: Mapping[str, _Site], samples: int | None, seed: int) -> dict[str, life.Fragility]:
    assert plan.tables.life
    if not (names := _storm_states(plan)):
        return {}

    def margins(joint: str | None, half_angle: float) -> Any:
        if joint is None:
            return functools.partial(_margins, plan, names, None, {})
        site = sites[joint]
        crack = {"half_angle": half_angle, "angle": site.spots[site.spot].angle, "restraint": site.restraint}
        return functools.partial(_margins, plan, names, site.weld, crack)

    options = dict(plan.tables.reliability.given) if plan.tables.reliability else {}
    options |= {"seed": seed, "keep": 0, "severed": plan.tables.life.severed}
    options |= {"samples": samples} if samples else {}
    variables = _variables(plan, plan.tables.given(*_STORM))
    return life.storm_fragilities(margins, variables, sites, limit_states=names, **options)


def _behind(plan: Plan, tables: Any) -> set[str]:
    """The variables that some tables use, with those that they are conditional on or correlated with."""
    ties = {name: set(uses) for name, uses in plan.names.input_uses.items()}
    for first, second in (item.between for item in plan.tables.correlations):
        ties[first].add(second)
        ties[second].add(first)
    return reach(names_in(tables), ties) & plan.tables.variables.keys()


def _variables(plan: Plan, tables: Any) -> Variables:
    """The study's variables, of which only those that bear on some tables stay random."""
    every, used = plan.variables(), _behind(plan, tables)
    laws = {name: every.laws[name] if name in used else mean for name, mean in plan.means().items()}
    return Variables(laws, {pair: value for pair, value in every.correlations.items() if pair[0] in used})


def _check_names(plan: Plan, table: LifeTable) -> None:
    """Refuse a variable where only its mean could be used, and warn of one that ties the crack to the storm."""
    names = plan.names
    if responses := sorted(names_in(table) - names.kinds.keys()):
        raise InputError(f"{responses[0]!r} is a response, which cannot be used here")
    may_vary: set[int] = set()
    for owner in (table, *(table.joints or {}).values()):
        parts = [owner.given.get(key) for key in ("stress_factor", "sn", "growth")]
        if isinstance(ranges := owner.given.get("ranges"), WeibullTable):
            parts += [value for key, value in ranges.given.items() if key != "wave"]
        may_vary |= {id(item) for part in parts for _, item in walk(part)}
    for place, item in walk(table):
        if id(item) not in may_vary and (random := names.variables_behind(getattr(item, "names", ()))):
            raise InputError(
                f"{place} cannot depend on the variable {random[0]!r}; put the uncertainty of stress in stress_factor"
            )

    shared = sorted(_behind(plan, table) & _behind(plan, plan.tables.given(*_STORM)))
    if shared and _storm_states(plan):
        warn(
            f"The crack and the storm both depend on {', '.join(shared)}. The two are taken as independent, which "
            "underestimates the annual pf if a fast crack goes with a weak structure or a heavy load."
        )


JOB = Job("Through life", _assess)
