"""What running a study gives, and its JSON."""

import dataclasses
import json
import math
from dataclasses import dataclass, field
from importlib import metadata
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.samples import Array, Value
from .registry import JOBS

if TYPE_CHECKING:
    from ...reliability import InverseForm, Risk, Sweep
    from ...reliability.design import Design
    from ...reliability.methods.results import Analysis, FailureProbability, SobolIndex, Statistics
    from .life_results import FatigueLives, StudyLife

FORMAT = 1
SECTIONS = ("inverse_form", "sweep", "inspection", "design", "life")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Answers:
    """What the jobs of a study found. `StudyResult` is its front."""

    title: str
    version: str = field(default_factory=lambda: metadata.version("seaframe"))
    seed: int | None = None
    warnings: tuple[str, ...] = ()
    unfinished: tuple[str, ...] = ()
    """The tables that lack some or all of their answers, because the first of them failed."""
    responses: dict[str, Value] = field(default_factory=dict)
    """With every variable at its mean; for a design, at the optimum. A history is an array over `time`."""
    units: dict[str, str] = field(default_factory=dict)
    """Of the responses that come from the structure."""
    governing: dict[str, dict[str, Any]] = field(default_factory=dict)
    """For each envelope and unity check among them, its heading and phase, and what else places it."""
    margins: dict[str, float] = field(default_factory=dict)
    """At the same point as `responses`."""
    time: Array | None = None
    histories: dict[str, Array] = field(default_factory=dict)
    """The whole history behind each response of the transient, at that point."""
    statistics: "dict[str, Statistics]" = field(default_factory=dict)
    limit_states: "dict[str, FailureProbability]" = field(default_factory=dict)
    sensitivity: "dict[str, dict[str, SobolIndex]]" = field(default_factory=dict)
    """By response or margin, then by variable. A variance ratio has `first` alone."""
    inverse_form: "InverseForm | None" = None
    sweep: "Sweep | None" = None
    inspection: "Risk | None" = None
    design: "Design | None" = None
    life: "StudyLife | FatigueLives | None" = None
    """In a result that was loaded, these five hold the keys of their JSON as attributes."""
    analysis: "Analysis | None" = None
    """The reliability analysis, with the samples that it kept."""
    _others: dict[str, Any] = field(default_factory=dict)
    """The parts of the jobs that have no field above. Each is read as an attribute too."""

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in JOBS:
                return self._others.get(name)
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def to_dict(self) -> dict[str, Any]:
        """The JSON result as plain lists and dicts. What is infinite or undefined is None."""
        head = {"format": FORMAT, "version": self.version, "title": self.title, "seed": self.seed}
        parts = {
            "unfinished": self.unfinished,
            "responses": self.responses,
            "units": self.units,
            "governing": self.governing,
            "time": plain(self.time) if any(np.ndim(value) for value in self.responses.values()) else None,
            "margins": self.margins,
            "statistics": self.statistics,
            "limit_states": {name: _limit_state(state) for name, state in self.limit_states.items()},
            "sensitivity": self.sensitivity,
        }
        parts |= {key: getattr(self, key) for key in SECTIONS if getattr(self, key) is not None}
        parts |= self._others
        if self.sweep:
            parts["sweep"] = {"grid": self.sweep.grid, "rows": self.sweep.rows}
        return head | plain({"warnings": self.warnings} | {key: part for key, part in parts.items() if part})

    def to_json(self) -> str:
        """The text of result.json."""
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)


def with_others(parts: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Answers`, from parts of which some have no field."""
    others = {key: parts[key] for key in JOBS if key in parts and key not in Answers.__dataclass_fields__}
    return {key: part for key, part in parts.items() if key not in others} | {"_others": others}


def other_parts(answers: Answers) -> dict[str, Any]:
    """What the jobs that have no field found, by their tables."""
    return answers._others


def _limit_state(state: "FailureProbability") -> dict[str, Any]:
    keys = _filled(state)
    del keys["warnings"]
    keys.pop("seed", None)
    if state.design_point:
        keys["design_point"] = state.design_point
    return {key: value for key, value in keys.items() if not isinstance(value, tuple | dict) or value}


def _filled(item: Any) -> dict[str, Any]:
    return {key.name: value for key in dataclasses.fields(item) if (value := getattr(item, key.name)) is not None}


def plain(item: Any) -> Any:
    """`item` in the types of strict JSON."""
    if isinstance(item, np.ndarray | np.generic):
        return plain(item.tolist())
    if isinstance(item, float):
        return item if math.isfinite(item) else None
    if isinstance(item, list | tuple):
        return [plain(entry) for entry in item]
    if isinstance(item, dict):
        return {key: plain(entry) for key, entry in item.items()}
    if hasattr(item, "to_dict"):
        return plain(item.to_dict())
    return plain(_filled(item)) if dataclasses.is_dataclass(item) else item
