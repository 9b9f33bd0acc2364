"""Loading back what a run wrote."""

import dataclasses
import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from ..common.errors import InputError
from ..common.text import FilePath, read_text
from ..reliability.methods.results import (
    Analysis,
    DesignPoint,
    FailureProbability,
    SobolIndex,
    Statistics,
    reliability_index,
)
from .formatting.spreadsheet import read_columns
from .jobs.answers import FORMAT, SECTIONS, with_others
from .jobs.registry import OWN_TABLES
from .report.ownership import files_of_result
from .report.recognition import HISTORIES, RESULT, SAMPLES
from .study import StudyResult


class Stored:
    """A part of a loaded result, such as its `design`. Its attributes are the keys of its JSON."""

    def __init__(self, keys: dict[str, Any]) -> None:
        self.__dict__.update(keys)

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def __repr__(self) -> str:
        return "\n".join(f"{key}: {value!r:.200}" for key, value in vars(self).items())


def load_result(path: FilePath) -> StudyResult:
    """Read a result.json, or the folder that holds it with the kept samples and the histories."""
    path = Path(path)
    file = path / RESULT if path.is_dir() else path
    text = read_text(file)
    try:
        data = json.loads(text)
        if data["format"] != FORMAT:
            raise InputError(f"{file} has format {data['format']!r:.20}, but this seaframe reads format {FORMAT}")
        result = _result(data)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{file} is damaged, or is not a result of seaframe ({error!r:.100})") from None
    return _with_columns(result, path) if path.is_dir() else result


def _number(value: Any) -> Any:
    return np.array(value, dtype=float) if isinstance(value, list) else math.nan if value is None else float(value)


def _indices(data: dict[str, Any]) -> dict[str, SobolIndex]:
    return {
        name: SobolIndex(**{"total": None} | {key: _number(value) for key, value in keys.items()})
        for name, keys in data.items()
    }


def _statistics(data: dict[str, Any]) -> Statistics:
    return Statistics(_number(data["mean"]), _number(data["std"]), _indices(data["sobol"]) if "sobol" in data else None)


def _limit_state(data: dict[str, Any], seed: int | None) -> FailureProbability:
    keys = {key.name: data[key.name] for key in dataclasses.fields(FailureProbability) if key.name in data}
    keys |= {key: tuple(keys[key]) for key in ("interval", "curvatures", "steps") if key in keys}
    keys |= {key: _number(keys[key]) for key in ("pf", "convergence") if key in keys}
    if keys["beta"] is None:
        keys["beta"] = reliability_index(keys["pf"])
    if keys.get("cov", 0) is None:
        keys["cov"] = math.inf
    keys["design_points"] = tuple(
        DesignPoint(**point | {key: _number(point[key]) for key in ("standard", "gradient")})
        for point in keys.get("design_points", ())
    )
    return FailureProbability(**keys, seed=seed)


def _result(data: dict[str, Any]) -> StudyResult:
    seed = data["seed"]
    parts: dict[str, Any] = {key: Stored(data[key]) for key in (*SECTIONS, *OWN_TABLES) if key in data}
    return StudyResult(
        title=data["title"],
        version=data["version"],
        seed=seed,
        warnings=tuple(data["warnings"]),
        unfinished=tuple(data.get("unfinished", ())),
        responses={name: _number(value) for name, value in data.get("responses", {}).items()},
        units=data.get("units", {}),
        governing=data.get("governing", {}),
        margins={name: _number(value) for name, value in data.get("margins", {}).items()},
        time=_number(data["time"]) if "time" in data else None,
        statistics={name: _statistics(keys) for name, keys in data.get("statistics", {}).items()},
        limit_states={name: _limit_state(keys, seed) for name, keys in data.get("limit_states", {}).items()},
        sensitivity={name: _indices(shares) for name, shares in data.get("sensitivity", {}).items()},
        **with_others(parts),
    )


def _with_columns(result: StudyResult, folder: Path) -> StudyResult:
    files = files_of_result(folder)
    if HISTORIES in files:
        columns = read_columns(files[HISTORIES])
        histories = {name: columns[name] for name in result.responses if name in columns}
        result = dataclasses.replace(result, time=next(iter(columns.values())), histories=histories)
    if SAMPLES in files:
        columns = read_columns(files[SAMPLES])
        outputs = {*result.responses, *result.margins, *(f"responses.{name}" for name in result.responses)}
        headed = {name: f"output.{name}" if f"output.{name}" in columns else name for name in sorted(outputs)}
        responses = {name: columns.pop(header) for name, header in headed.items() if header in columns}
        analysis = Analysis(
            limit_states=result.limit_states,
            statistics=result.statistics,
            samples=columns,
            responses=responses,
            seed=result.seed,
        )
        result = dataclasses.replace(result, analysis=analysis)
    return result
