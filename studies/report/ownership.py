"""Which files of an output folder are seaframe's to replace or remove.

A hidden list in the folder holds a hash of each file that was written. A file is ours while it still has that hash and
the study does not read it. Any other is left as it is, and what was meant for its name goes beside it.
"""

import hashlib
import itertools
import json
import os
import uuid
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from ...common.errors import InputError, warn
from ...common.text import WrittenAside, names_beside, read_bytes, replacing, write_atomic
from .recognition import RESULT, is_unedited, recognised_files

LIST = ".seaframe.json"
FORMAT = 1


def _hash(path: Path) -> str | None:
    """None for what is not an ordinary file that can be read."""
    with suppress(OSError, ValueError):
        if path.is_file() and not path.is_symlink():
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def _is_plain(name: str) -> bool:
    return Path(name).name == name and not name.startswith(".") and bool(name)


def is_among(path: Path, files: Iterable[Path]) -> bool:
    """Whether a path leads to one of these files, by whatever spelling or link."""
    for file in files:
        with suppress(OSError):
            if path.samefile(file):
                return True
    return False


def _read_list(folder: Path) -> tuple[set[tuple[str, str]], dict[str, str]]:
    """The names and hashes of what was written, and where the last run put each file. A damaged list is empty."""
    try:
        content = json.loads(read_bytes(folder / LIST))
        written, places = {(name, digest) for name, digest in content["written"]}, dict(content["places"])
        if content["format"] == FORMAT and all(map(_is_plain, (*dict(written), *places.values()))):
            return written, places
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    return set(), {}


def files_of_result(folder: Path) -> dict[str, Path]:
    """The files that belong with the folder's result.json, by their usual names."""
    written, places = _read_list(folder)
    if (RESULT, _hash(folder / RESULT)) not in written:
        places = {name: name for name in recognised_files(folder)}
    elif places.get(RESULT) != RESULT:
        places = {}
    return {name: folder / place for name, place in places.items() if (folder / place).exists()}


class OutputFolder:
    """A folder that this process has locked. `inputs` are the files that the study reads."""

    def __init__(self, path: Path, inputs: Iterable[Path]) -> None:
        self.path, self._inputs = path, list(inputs)
        self._written, self._places = _read_list(path)
        if (RESULT, _hash(path / RESULT)) not in self._written:
            found = {name: _hash(path / name) for name in recognised_files(path) if is_unedited(path / name)}
            self._written |= {(name, digest) for name, digest in found.items() if digest}

    def is_free(self, name: str) -> bool:
        """Whether writing a file of this name would lose nothing."""
        path = self.path / name
        if not os.path.lexists(path):
            return True
        if is_among(path, self._inputs) or (digest := _hash(path)) is None:
            return False
        return (name, digest) in self._written or not path.stat().st_size

    def begin(self) -> None:
        """Start on a new result: the files of the last one are no longer those of the folder's result."""
        self._places = {}

    def write(self, name: str, writer: Callable[[Path], object]) -> Path:
        """Have `writer` make a file, and put it under `name` or, with a warning, beside it. Return where it is."""
        if not _is_plain(name):
            raise InputError(f"{name!r} is not a plain name for a file")
        wanted = self.path / name
        target = next(path for path in itertools.chain([wanted], names_beside(wanted)) if self._may_take(path.name))
        draft = self.path / f".{uuid.uuid4().hex[:12]}{wanted.suffix}"
        try:
            writer(draft)
            digest = _hash(draft) or ""
            self._record(name, target, digest)  # First, so that no kill leaves a file of ours off the list.
            with replacing(target) as scratch:
                os.replace(draft, scratch)
        except WrittenAside as aside:
            self._record(name, aside.path, digest)
            warn(f"{aside}.")
            return aside.path
        except InputError as error:
            raise InputError(str(error).replace(str(draft), str(wanted))) from None
        finally:
            draft.unlink(missing_ok=True)
        if target != wanted:
            why = "is an input of the study" if is_among(wanted, self._inputs) else "is not as seaframe wrote it"
            warn(f"{wanted} {why}, so it is left alone, and the new one is {target}.")
        return target

    def remove_earlier(self) -> None:
        """Remove what earlier runs wrote and this one has not, and strike off the list what is no longer ours."""
        for name in sorted({name for name, _ in self._written}):
            path = self.path / name
            if name not in self._places and self._may_take(name):
                with suppress(OSError):  # If it is held open, the next run removes it.
                    path.unlink(missing_ok=True)
            if is_among(path, self._inputs) or not os.path.lexists(path):
                self._written = {entry for entry in self._written if entry[0] != name}
            elif digest := _hash(path):
                self._written = {entry for entry in self._written if entry[0] != name or entry[1] == digest}
        self._save()

    def left_over(self) -> list[Path]:
        """The files of earlier runs that could be neither replaced nor removed."""
        names = {name for name, _ in self._written} - {*self._places, *self._places.values()}
        return [self.path / name for name in sorted(names) if (self.path / name).exists()]

    def _may_take(self, name: str) -> bool:
        return name not in self._places.values() and self.is_free(name)

    def _record(self, name: str, path: Path, digest: str) -> None:
        self._written.add((path.name, digest))
        self._places[name] = path.name
        self._save()

    def _save(self) -> None:
        content = {"format": FORMAT, "written": sorted(self._written), "places": self._places}
        write_atomic(self.path / LIST, json.dumps(content) + "\n")
