"""Writing a structure's file, or a study that reads one, as a study file that stands alone."""

import os
from pathlib import Path
from typing import Any

from ..common.constants import COMPONENTS
from ..common.errors import InputError, collect_warnings, warn
from ..common.text import FilePath, write_atomic
from .formatting.toml_text import toml_text
from .plan.building import build_sections
from .plan.model_tables import model_tables
from .plan.plan import Plan
from .report.ownership import is_among
from .schema import bounds
from .schema.base import names_in
from .schema.reader import parse_toml
from .schema.structure import BUCKLING_KEYS
from .study import Study, load_study, plan_of

_FILE_KEYS = ("file", "data")


def study_of(path: Path, **options: float | None) -> Study:
    """A study of the mass of what a structure's file holds. `options` are keys of its `[mesh]`."""
    mesh = {"file": path.name} | {key: value for key, value in options.items() if value is not None}
    return Study({"title": path.name, "mesh": mesh, "responses": {"mass": {"quantity": "mass"}}}, folder=path.parent)


def convert(
    source: FilePath,
    out: FilePath | None = None,
    *,
    overwrite: bool = False,
    scale: float | None = None,
    mass_scale: float | None = None,
) -> Path:
    """Write any file that `read_mesh` reads as a study file, and return its path.

    A `source` that ends in .toml is a study: its `[mesh]` is spelt out, and its other tables are kept. `out` is beside
    the source by default. A file that exists is replaced only with `overwrite`, and an input never.
    """
    source = Path(source)
    is_study = source.suffix.lower() == ".toml"
    if not source.is_file():
        raise InputError(f"there is no file {source}")
    if is_study and (scale, mass_scale) != (None, None):
        raise InputError("a study gives scale and mass_scale in its [mesh] table; leave them out here")
    out = source.with_name(f"{source.stem}{'_converted' * is_study}.toml") if out is None else Path(out)
    with collect_warnings() as log:
        plan = plan_of(load_study(source) if is_study else study_of(source, scale=scale, mass_scale=mass_scale))
        _check_name(out, plan.files(), overwrite)
        own = parse_toml(plan.text) if is_study else {"responses": {"mass": {"quantity": "mass"}}}
        plan.check()
        tables = _joined(_spelt_out(plan, own), _moved(own, plan.files(), source.parent, out.parent))
    remarks = [sentence.removeprefix(f"{plan.files()[-1]}: ") for sentence in log.sentences()]
    text = toml_text(tables, [plan.title, f"Converted from {source.name}, in SI units.", *remarks])
    if (size := len(text.encode())) > bounds.FILE_BYTES:
        raise InputError(f"as a study it has {size:,} bytes, above the limit of {bounds.FILE_BYTES:,}; use [mesh]")
    write_atomic(out, text)
    log.replay()
    return out


def _check_name(out: Path, inputs: list[Path], overwrite: bool) -> None:
    if is_among(out, inputs):
        raise InputError(f"{out} is an input of this command; give --out another name")
    if out.is_dir():
        raise InputError(f"{out} is a folder; give --out the name of a file")
    if os.path.lexists(out) and not overwrite:
        raise InputError(f"{out} exists; give --out another name, or --overwrite to replace it")


def _spelt_out(plan: Plan, own: dict[str, Any]) -> dict[str, Any]:
    """The tables that take the place of `[mesh]`, which is taken out of the study's `own`."""
    tables, scope, mesh = plan.tables, plan.scope(), plan.tables.mesh
    if mesh is None:
        raise InputError("the study has no [mesh], so there is nothing to convert")
    own.pop("mesh", None)
    sections, materials = build_sections(tables, scope)
    model = mesh.build(scope, sections, materials, tables.member_groups)
    found = model_tables(model, sections, materials) | {"combinations": mesh.combinations}
    chosen = [tables.sections[name] for name in (mesh.sections or {}).values()]
    carried = [chosen, [tables.materials[n] for n in (mesh.material, *(s.material for s in chosen)) if n is not None]]
    if names_in(mesh) or (names_in(carried) and any(line.extra_mass for line in mesh.mesh.members.values())):
        warn("Expressions in `up`, and in the sections of members that carry extra mass, are written as their values.")
    whole = plan.model()
    for name, group in own.get("member_groups", {}).items():  # A group's keys come before the file's, not a member's.
        for member in whole.member_groups.get(name, (name,)) if whole and isinstance(group, dict) else ():
            for key in group.keys() & BUCKLING_KEYS:
                found["members"].get(member, {}).pop(key, None)
    return found


def _joined(found: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """The file's tables and the study's, as the study would add them up."""
    tables: dict[str, Any] = {key: own[key] for key in ("format", "title", "parameters") if key in own}
    for key, table in found.items():
        more = own.get(key, type(table)())
        if key == "sea":
            tables[key] = more or table
        elif isinstance(table, list):
            tables[key] = table + more
        elif table or more:
            tables[key] = table | more
            for name in table.keys() & more.keys():
                if key == "supports":
                    tables[key][name] = [c for c in COMPONENTS if c in _held(table[name]) + _held(more[name])]
                elif key == "member_groups":
                    tables[key][name] = {"members": table[name]} | more[name]
    return tables | {key: table for key, table in own.items() if key not in tables}


def _held(support: str | list[str]) -> list[str]:
    return list(COMPONENTS[: 6 if support == "fixed" else 3] if isinstance(support, str) else support)


def _moved(item: Any, files: list[Path], old: Path, new: Path, key: str = "") -> Any:
    """Tables whose paths start from another folder."""
    if isinstance(item, dict):
        return {name: _moved(entry, files, old, new, name) for name, entry in item.items()}
    if isinstance(item, list):
        return [_moved(entry, files, old, new) for entry in item]
    if key in _FILE_KEYS and isinstance(item, str) and is_among(path := old / item.replace("\\", "/"), files):
        try:
            return Path(os.path.relpath(path.resolve(), new.resolve())).as_posix()
        except ValueError:  # It is on another drive.
            return path.resolve().as_posix()
    return item
