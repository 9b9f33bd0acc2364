"""Knowing seaframe's files by their content: pictures, and the folders of 0.1.0, which have no list of their files.

Where there is a doubt, the file is the user's.
"""

import csv
import itertools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...common.text import read_bytes

RESULT, REPORT = "result.json", "report.html"
SAMPLES, HISTORIES, SWEEP = "samples.csv", "histories.csv", "sweep.csv"
STRUCTURE, MODES = "structure.vtu", "modes.vtu"

_HEAD = ["format", "version", "title", "seed", "warnings"]
_LARGEST = 2**32
_PICTURE_SIGNS = {
    ".png": (b"Software\0Matplotlib",),
    ".pdf": (b"/Producer (Matplotlib",),
    ".svg": (b'<g id="figure_1">',),
    ".gif": (b"GIF89a", b"NETSCAPE2.0"),
    **dict.fromkeys((".jpg", ".jpeg"), (b"JFIF\0\1\1\1", b"\0\0\xff\xdb\0C\0\x08\x06\x06\x07\x06\x05\x08")),
}
"""What the libraries that draw for seaframe leave in a file. A JPEG has no camera's notes before its tables."""


def may_be_our_picture(path: Path) -> bool:
    """False for a photograph, a scan or a drawing. A plot that another program made with matplotlib passes."""
    content = read_bytes(path, limit=_LARGEST)
    return not content or all(sign in content for sign in _PICTURE_SIGNS.get(path.suffix.lower(), ()))


def recognised_files(folder: Path) -> list[str]:
    """The folder's result.json if it is seaframe's, and the files beside it whose content goes with that result."""
    try:
        result = json.loads(read_bytes(folder / RESULT, limit=_LARGEST))
    except (ValueError, RecursionError):
        return []
    if not isinstance(result, dict) or not result.keys() >= set(_HEAD):
        return []
    found = [RESULT]
    for name, belongs in _TESTS.items():
        try:
            found += [name] if (folder / name).is_file() and belongs(folder / name, result) else []
        except (OSError, ValueError, LookupError, TypeError, AttributeError, csv.Error):
            continue
    return found


def is_unedited(path: Path) -> bool:
    """False for a CSV file whose numbers are not spelt as ours are. A spreadsheet that saves one spells them anew."""
    if path.suffix != ".csv":
        return True
    try:
        with open(path, encoding="utf-8-sig", newline="") as file:
            return all(
                cell == repr(float(cell)) for row in itertools.islice(csv.reader(file), 1, None) for cell in row if cell
            )
    except (OSError, ValueError, csv.Error):
        return False


def _headings(path: Path) -> list[str]:
    with open(path, encoding="utf-8-sig", newline="") as file:
        return [name.removeprefix("'") for name in next(csv.reader(file), [])]


def _samples(path: Path, result: dict[str, Any]) -> bool:
    """The variables, then the outputs: every margin, or with none every response."""
    numbers = [name for name, value in result.get("responses", {}).items() if not isinstance(value, list)]
    outputs = {*numbers, *result.get("margins", ())}
    names = [
        name if name in outputs else name.removeprefix("output.").removeprefix("responses.") for name in _headings(path)
    ]
    return result["seed"] is not None and names[-1] in outputs and set(result.get("margins", numbers)) <= set(names[1:])


def _histories(path: Path, result: dict[str, Any]) -> bool:
    first, *others = _headings(path)
    names = {f"{name}{ending}" for name in result["responses"] for ending in ("", " (mean)", " (std)")}
    return first == "time (s)" and bool(others) and names >= set(others)


def _sweep(path: Path, result: dict[str, Any]) -> bool:
    return set(_headings(path)) == {name for row in result["sweep"]["rows"] for name in row}


def _holds(path: Path, *signs: str) -> bool:
    content = read_bytes(path, limit=_LARGEST)
    return all(sign.encode() in content for sign in signs)


def _report(path: Path, result: dict[str, Any]) -> bool:
    return _holds(path, "default-src 'none'; img-src data:", f"seaframe {result['version']}")


def _structure(path: Path, result: dict[str, Any]) -> bool:
    report = path.with_name(REPORT)
    has_structure = "units" in result or (report.is_file() and _holds(report, 'id="structure"'))
    return has_structure and _holds(path, "created by meshio", 'Name="member"')


def _modes(path: Path, result: dict[str, Any]) -> bool:
    return "Hz" in result["units"].values() and _holds(path, "created by meshio", 'Name="member"', 'Name="mode_1"')


_TESTS: dict[str, Callable[[Path, dict[str, Any]], bool]] = {
    REPORT: _report,
    SAMPLES: _samples,
    HISTORIES: _histories,
    SWEEP: _sweep,
    STRUCTURE: _structure,
    MODES: _modes,
}
