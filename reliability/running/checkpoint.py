"""A journal of the model's answers, from which a broken run resumes.

Every method is deterministic once its seed is known. A resumed run therefore starts again from the top and reads
answers from the journal until it runs out, which rebuilds the state of any method exactly.

The folder holds `checkpoint.json` and numbered parts. A part is an `.npz` archive of consecutive records; a record
is the outputs and warnings for consecutive samples, with a checksum of their inputs.
"""

import hashlib
import io
import json
import secrets
import time
import zipfile
import zlib
from collections import deque
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...common.errors import InputError, warn
from ...common.samples import Array
from ...common.text import write_atomic

FORMAT = 1
_INDEX = "checkpoint.json"
_BUFFER_BYTES = 2**25
_AFRESH = "; run without resume to start again"


def checksum(inputs: dict[str, Any]) -> int:
    """A checksum of a chunk's inputs, to single precision so that another processor's rounding rarely alters it."""
    total = 0
    with np.errstate(over="ignore"):
        for name, value in sorted(inputs.items()):
            total = zlib.crc32(np.asarray(value, dtype="<f4").tobytes(), zlib.crc32(name.encode(), total))
    return total


@dataclass(frozen=True, eq=False)
class Record:
    samples: int
    inputs: int
    outputs: dict[str, Array]
    warnings: dict[str, int]


class Checkpoint:
    """The journal in one folder, as a context: leaving it by an error saves, leaving it well deletes."""

    def __init__(self, folder: str | PathLike[str], fingerprint: str, resume: bool) -> None:
        self.folder = Path(folder)
        self._fingerprint = hashlib.sha256(fingerprint.encode()).hexdigest()
        self._entropy = secrets.randbits(32)
        self._parts: list[str] = []
        self._unread: deque[int] = deque()
        self._loaded: deque[Record] = deque()
        self._unsaved: list[Record] = []
        self._bytes = self._seeds = 0
        self._started = self._saved = time.monotonic()
        if resume and (self.folder / _INDEX).exists():
            self._open()
            return
        if resume:
            if any(self.folder.glob("part-*.npz")):
                raise self._damaged(_INDEX)
            warn(f"There is no checkpoint in {self.folder}, so the run starts from the beginning.")
        self._delete()
        self._write(_INDEX, self._index())

    def __enter__(self) -> "Checkpoint":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None or not (self._parts or self._unsaved):
            self._delete()
        else:
            self._save()

    def next_seed(self) -> int:
        self._seeds += 1
        return int(np.random.SeedSequence([self._entropy, self._seeds]).generate_state(1)[0])

    def changed(self, what: str) -> InputError:
        return InputError(f"{what} changed since the checkpoint in {self.folder} was written{_AFRESH}")

    def replay(self) -> Record | None:
        """The next saved record, or None once they are all used."""
        if not self._loaded and self._unread:
            self._loaded.extend(self._read(self._unread.popleft()))
        return self._loaded.popleft() if self._loaded else None

    def add(self, record: Record) -> None:
        """Keep a new record. Parts are written every second at first, and every 30 s in a run of many minutes."""
        self._unsaved.append(record)
        self._bytes += sum(array.nbytes for array in record.outputs.values())
        now = time.monotonic()
        if now - self._saved > min(30, max(1, (now - self._started) / 30)) or self._bytes > _BUFFER_BYTES:
            self._save()

    def _damaged(self, name: str) -> InputError:
        return InputError(f"the checkpoint file {self.folder / name} is damaged or missing{_AFRESH}")

    def _index(self) -> str:
        index = {"format": FORMAT, "fingerprint": self._fingerprint, "entropy": self._entropy, "parts": self._parts}
        return json.dumps(index | {"checksum": zlib.crc32(json.dumps(index).encode())})

    def _open(self) -> None:
        try:
            index = json.loads((self.folder / _INDEX).read_bytes())
            if index["format"] != FORMAT:
                raise InputError(f"the checkpoint in {self.folder} has format {index['format']!r:.20}{_AFRESH}")
            intact = index.pop("checksum") == zlib.crc32(json.dumps(index).encode())
            fingerprint, self._entropy, self._parts = index["fingerprint"], int(index["entropy"]), list(index["parts"])
        except InputError:
            raise
        except (OSError, ValueError, KeyError, TypeError):
            intact = False
        if not intact:
            raise self._damaged(_INDEX)
        if fingerprint != self._fingerprint:
            raise self.changed("the study has")
        self._unread.extend(range(len(self._parts)))

    def _read(self, number: int) -> list[Record]:
        name = f"part-{number:06}.npz"
        try:
            content = (self.folder / name).read_bytes()
            if hashlib.sha256(content).hexdigest() == self._parts[number]:
                with np.load(io.BytesIO(content), allow_pickle=False) as archive:
                    values, start, records = archive["values"], 0, []
                    for samples, inputs, shapes, warnings in json.loads(archive["records"].tobytes()):
                        outputs = {}
                        for output, shape in shapes.items():
                            stop = start + int(np.prod(shape))
                            outputs[output], start = values[start:stop].reshape(shape), stop
                        records.append(Record(samples, inputs, outputs, warnings))
                    return records
        except (OSError, ValueError, KeyError, TypeError, zipfile.BadZipFile):
            pass
        raise self._damaged(name)

    def _save(self) -> None:
        if not self._unsaved:
            return
        records, self._unsaved, self._bytes = self._unsaved, [], 0
        listing = [[r.samples, r.inputs, {k: v.shape for k, v in r.outputs.items()}, r.warnings] for r in records]
        content = io.BytesIO()
        np.savez(
            content,
            records=np.frombuffer(json.dumps(listing).encode(), dtype=np.uint8),
            values=np.concatenate([[], *(array.ravel() for record in records for array in record.outputs.values())]),
        )
        self._write(f"part-{len(self._parts):06}.npz", content.getvalue())
        self._parts.append(hashlib.sha256(content.getbuffer()).hexdigest())
        self._write(_INDEX, self._index())
        self._saved = time.monotonic()

    def _write(self, name: str, content: str | bytes) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            write_atomic(self.folder / name, content)
        except OSError as error:
            raise InputError(f"cannot write the checkpoint in {self.folder}: {error.strerror}") from None

    def _delete(self) -> None:
        """Remove the checkpoint's own files, and the folder if nothing else is in it."""
        if (self.folder / _INDEX).exists():
            for path in (*self.folder.glob(f"part-{'[0-9]' * 6}.npz"), self.folder / _INDEX):
                path.unlink()
            if not any(self.folder.iterdir()) and self.folder.resolve() != Path.cwd() and not self.folder.is_symlink():
                self.folder.rmdir()
