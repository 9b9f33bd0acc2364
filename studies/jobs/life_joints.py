"""A study's joints: which welds they are, and each one's lives as functions of the study's variables."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.errors import InputError, located, warn
from ...common.samples import Value
from ...elements.stress_intensity import WeldToe
from ...fem import Model, Weld, find_girth_welds, find_welds
from ...fem.assessment.welds import Welded
from ...reliability import Variables, life
from ..plan.names import reach
from ..plan.plan import Plan
from ..schema.base import Scope, names_in, resolve
from ..schema.life import OWN_KEYS, LifeTable
from .life_stress import Source, is_given, stress_sources


def behind(plan: Plan, tables: Any) -> set[str]:
    """The variables that some tables use, with those that they are conditional on or correlated with."""
    ties = {name: set(uses) for name, uses in plan.names.input_uses.items()}
    for first, second in (item.between for item in plan.tables.correlations):
        ties[first].add(second)
        ties[second].add(first)
    return reach(names_in(tables), ties) & plan.tables.variables.keys()


def variables_of(plan: Plan, tables: Any) -> Variables:
    """The study's variables, of which only those that bear on some tables stay random."""
    every, used = plan.variables(), behind(plan, tables)
    laws = {name: every.laws[name] if name in used else mean for name, mean in plan.means().items()}
    return Variables(laws, {pair: value for pair, value in every.correlations.items() if pair[0] in used})


class Joints:
    """The `welds` of a study by name, the tables that each has for its `own`, and their details in `welded`."""

    def __init__(self, plan: Plan, table: LifeTable, model: Model) -> None:
        self.plan, self.model, means = plan, model, plan.scope()
        self.welds: dict[str, Weld] = {}
        self.own: dict[str, dict[str, Any]] = {}

        def add(welds: Mapping[str, Weld], given: Mapping[str, Any]) -> None:
            own = {key: given.get(key, getattr(table, key)) for key in OWN_KEYS}
            if own["ranges"].type == "transient" and not plan.tables.transient:
                raise InputError("ranges of type 'transient' need a [transient] table")
            if is_given(own["ranges"]) and given.keys() & {"factors", "chord_factors", "chord_stress", "butt"}:
                raise InputError("its ranges are hot-spot stresses already; give a stress_factor instead of factors")
            if twice := next((name for name in welds if name in self.welds), None):
                raise InputError(f"the weld {twice!r} is listed twice; name each member in one table only")
            self.welds |= welds
            self.own |= dict.fromkeys(welds, own)

        for name, joint in (table.joints or {}).items():
            with located(f"joints.{name}"):
                weld = Weld(**joint.arguments(means, *OWN_KEYS))
                weld.tube(model)
                add({name: weld}, joint.given)
        if table.joints is None and (found := find_welds(model, chords=table.chords or ())):
            if table.ranges is None or not (table.sn or table.growth):
                raise InputError("the braces' welds need 'ranges', and 'sn' or 'growth'; give them, or list 'joints'")
            add(found, {})
        for count, girth in enumerate(table.girth_welds or (), 1):
            with located(f"girth_welds[{count}]"):
                if not (found := find_girth_welds(model, **girth.arguments(means, *OWN_KEYS))):
                    raise InputError("these members have no girth weld at their ends; give the spacing of their cans")
                add(found, girth.given)
        if not self.welds:
            raise InputError("no tube is a brace on another; list the welds under 'joints' or 'girth_welds'")
        if len({own["growth"] is None for own in self.own.values()}) > 1:
            raise InputError("only some joints have a 'growth'; give it for all of them, or for none")
        self.welded = Welded(
            model, self.welds, warned=[n for n, own in self.own.items() if not is_given(own["ranges"])]
        )
        self._warn_of_bare_braces()

    def _warn_of_bare_braces(self) -> None:
        """A brace's end that is listed with no chord is taken as a girth weld, whose SCF is 1."""
        bare = [
            name
            for name, weld in self.welds.items()
            if not (weld.chord or weld.factors or weld.butt or weld.distance or is_given(self.own[name]["ranges"]))
            and self.welded.is_brace(name)
        ]
        if bare:
            warn(
                f"Joint {bare[0]!r}{' and others' * (len(bare) > 1)}: the member is a brace there, but has no `chord` "
                "and no `factors`, so its SCFs are 1 and its life is far too long. Name its `chord`."
            )

    def by_ranges(self) -> list[tuple[Any, list[str]]]:
        """Each table of ranges, and the joints that take it."""
        tables = {id(own["ranges"]): own["ranges"] for own in self.own.values()}.values()
        return [(table, [name for name, own in self.own.items() if own["ranges"] is table]) for table in tables]

    def sites(self) -> dict[str, "Site"]:
        sources: dict[str, Source] = {}
        for table, names in self.by_ranges():
            with located("ranges"):
                sources |= stress_sources(self.plan, table, self.welded.only(names))
        return {name: Site(self, name, sources[name]) for name in self.welds}


class Site:
    """One joint, with its stress ranges."""

    def __init__(self, joints: Joints, name: str, source: Source) -> None:
        self.weld, self.own, self.detail = joints.welds[name], joints.own[name], joints.welded.details[name]
        self._plan, self._model, self._source = joints.plan, joints.model, source
        self._rivals = source.rivals([float(spot.thickness) for spot in self.detail.spots])

    @functools.cached_property
    def spot(self) -> int:
        """The hot spot where a crack grows fastest."""
        means = self._plan.means()
        return min(self._rivals, key=lambda spot: self.growth(spot, **means).through_time)

    def _ranges(self, scope: Scope, spot: int) -> life.StressRanges:
        return self._source.ranges(scope, spot).scaled(resolve(self.own["stress_factor"], scope))

    def growth(self, spot: int, /, **values: Value) -> life.CrackGrowth:
        scope = self._plan.scope(**values)
        ranges = self._ranges(scope, spot)
        with located("growth"):
            shape = self.own["growth"].arguments(scope)
            law = {key: shape.pop(key) for key in ("initial_depth", "coefficient", "exponent") if key in shape}
            toe = WeldToe(self.detail.tube, thickness=self.detail.spots[spot].thickness, **shape)
            return life.grow_crack(ranges, toe, **law)

    def _variables(self, key: str) -> Variables:
        return variables_of(self._plan, [self.own[name] for name in ("stress_factor", "ranges", key)])

    def cracks(self, sampling: Mapping[str, Any]) -> life.CrackSamples:
        return life.sample_cracks(functools.partial(self.growth, self.spot), self._variables("growth"), **sampling)

    def _sn_life(self, spot: int, /, **values: Value) -> Any:
        scope, table = self._plan.scope(**values), self.own["sn"]
        ranges = self._ranges(scope, spot)
        with located("sn"):
            capacity = resolve(table.capacity, scope)
            return table.build(scope).life(ranges, thickness=self.detail.spots[spot].thickness, capacity=capacity)

    def details(self, sampling: Mapping[str, Any]) -> dict[str, Any]:
        """Where it is, and its lives with every variable at its mean."""
        means, weld, spots = self._plan.means(), self.weld, self.detail.spots
        details: dict[str, Any] = {
            "member": weld.member,
            "node": self._model.node_named(weld.node),
            "position": weld.position(self._model),
        }
        details |= {"distance": weld.distance} if weld.distance else {}
        if self.own["growth"]:
            details |= {"hot_spot": spots[self.spot].name, "through_time": self.growth(self.spot, **means).through_time}
        if table := self.own["sn"]:
            years, spot = min(((self._sn_life(spot, **means), spot) for spot in self._rivals), key=lambda item: item[0])
            ended = 1.0 * (np.arange(1, sampling["years"] + 1) >= years)
            if self._plan.tables.variables:
                function = functools.partial(self._sn_life, spot)
                ended = life.life_probability(function, self._variables("sn"), **sampling).pf
            factor = table.factor(self._plan.scope())
            with np.errstate(divide="ignore"):
                damage = np.divide(sampling["years"], years)
            details = {"hot_spot": spots[spot].name} | details | {"fatigue_life": years, "sn_pf": ended}
            details |= {"damage": damage, "design_factor": factor, "utilisation": factor * damage}
        if self.detail.outside and self._source.severity is not None:
            details["outside_range"] = {name.split(",")[0]: value for name, value, _ in self.detail.outside}
        return details
