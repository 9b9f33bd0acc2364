"""The top level of a study file. A table's module is imported only when a file has that table."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from . import analysis as a
    from . import structure as s
    from . import uncertainty as u
    from .design import DesignTable
    from .generators import JacketTable, TowerTable, TripodTable
    from .life import LifeTable
    from .load_list import Loads
    from .mesh import MeshTable
    from .programs import Programs
    from .pushover import PushoverTable
    from .sea import SeaTable
    from .soil import SoilTable
    from .storms import Storms
    from .wind import WindTable


def _table(kind: str, empty: Any = lambda: None) -> Any:
    return field(default_factory=empty, metadata={"kind": kind})


@dataclass(frozen=True, eq=False)
class Tables:
    """A study file as parsed. A table that the file lacks is None, or empty."""

    format: int = _table("analysis.Format", lambda: 1)
    title: str = _table("analysis.Title", str)
    parameters: "a.Numbers" = _table("analysis.Numbers", dict)
    materials: "s.Materials" = _table("structure.Materials", dict)
    sections: "s.Sections" = _table("structure.Sections", dict)
    mesh: "MeshTable | None" = _table("mesh.MeshTable")
    nodes: "s.Nodes" = _table("structure.Nodes", dict)
    tripod: "TripodTable | None" = _table("generators.TripodTable")
    jacket: "JacketTable | None" = _table("generators.JacketTable")
    tower: "TowerTable | None" = _table("generators.TowerTable")
    groups: "s.Groups" = _table("structure.Groups", dict)
    members: "s.Members" = _table("structure.Members", dict)
    member_groups: "s.MemberGroups" = _table("structure.MemberGroups", dict)
    supports: "s.Supports" = _table("structure.Supports", dict)
    rigid_links: "s.RigidLinks" = _table("structure.RigidLinks", list)
    springs: "s.Springs" = _table("structure.Springs", list)
    dashpots: "s.Dashpots" = _table("structure.Dashpots", list)
    masses: "s.Masses" = _table("structure.Masses", list)
    cracks: "s.Cracks" = _table("structure.Cracks", list)
    corrosion: "s.Corrosion" = _table("structure.Corrosion", list)
    damage: "s.Damage" = _table("structure.Damage", list)
    soil: "SoilTable | None" = _table("soil.SoilTable")
    sea: "SeaTable | None" = _table("sea.SeaTable")
    wind: "WindTable | None" = _table("wind.WindTable")
    storms: "Storms" = _table("storms.Storms", dict)
    loads: "Loads" = _table("load_list.Loads", list)
    combinations: "a.Combinations" = _table("analysis.Combinations", dict)
    analysis: "a.AnalysisTable | None" = _table("analysis.AnalysisTable")
    transient: "a.TransientTable | None" = _table("analysis.TransientTable")
    programs: "Programs" = _table("programs.Programs", dict)
    pushover: "PushoverTable | None" = _table("pushover.PushoverTable")
    responses: "a.Responses" = _table("analysis.Responses", dict)
    variables: "u.Variables" = _table("uncertainty.Variables", dict)
    correlations: "u.Correlations" = _table("uncertainty.Correlations", list)
    limit_states: "a.Numbers" = _table("analysis.Numbers", dict)
    systems: "u.Systems" = _table("uncertainty.Systems", dict)
    reliability: "u.ReliabilityTable | None" = _table("uncertainty.ReliabilityTable")
    inverse_form: "u.InverseFormTable | None" = _table("uncertainty.InverseFormTable")
    sensitivity: "u.SensitivityTable | None" = _table("uncertainty.SensitivityTable")
    sweep: "u.Sweep" = _table("uncertainty.Sweep", dict)
    inspection: "u.InspectionTable | None" = _table("uncertainty.InspectionTable")
    design: "DesignTable | None" = _table("design.DesignTable")
    life: "LifeTable | None" = _table("life.LifeTable")
    others: dict[str, Any] = field(default_factory=dict)
    """The tables that jobs bring with them, by key."""

    @property
    def has_structure(self) -> bool:
        return bool(self.given("mesh", "nodes", "tripod", "jacket", "tower"))

    def given(self, *keys: str) -> dict[str, Any]:
        """The tables that the file has, among `keys` or among all."""
        found = {key: self.others.get(key) or getattr(self, key, None) for key in keys or (*KEYS, *self.others)}
        return {key: table for key, table in found.items() if table}


KEYS = {entry.name: entry.metadata["kind"] for entry in fields(Tables) if entry.metadata}
OtherTables: TypeAlias = Mapping[str, Callable[[], Any]]
"""For each key beyond `KEYS`, what gives the type of its table."""
FRAME = (
    "materials",
    "sections",
    "mesh",
    "nodes",
    "tripod",
    "jacket",
    "tower",
    "groups",
    "members",
    "member_groups",
    "supports",
)
"""The tables of the bare frame, which is built once if no sample changes it."""
STRUCTURE = (
    *FRAME,
    "rigid_links",
    "springs",
    "dashpots",
    "masses",
    "cracks",
    "corrosion",
    "damage",
    "soil",
    "sea",
    "wind",
    "storms",
    "loads",
)


def import_kind(kind: str) -> Any:
    """The type that a value of `KEYS` names."""
    module, name = kind.split(".")
    return getattr(importlib.import_module(f".{module}", __package__), name)
