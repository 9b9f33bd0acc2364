"""A journal of the model's answers, from which a broken run resumes.

Every method is deterministic once its seed is known. A resumed run therefore starts again from the top and reads
answers from the journal until it runs out, which rebuilds the state of any method exactly.

The folder holds `checkpoint.json` and numbered parts. A part is an `.npz` archive of consecutive records; a record
is the outputs and warnings for consecutive samples, with a checksum of their inputs. An outside program,
whose single runs are costly, also notes each run there as it ends.

The index names the seaframe that began the journal. Another one may have corrected a fault since, or changed a method,
so it takes the saved answers only as far as they pass its checks.
"""

import hashlib
import io
import json
import os
import secrets
import time
import zipfile
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...common.errors import InputError, warn
from ...common.locks import locked
from ...common.release import release
from ...common.samples import Array
from ...common.text import WrittenAside, write_atomic

FORMAT = 1
_INDEX = "checkpoint.json"
_BUFFER_BYTES = 2**25
_AFRESH = "; run without resume to start again"
_PARTS = f"part-{'[0-9]' * 6}.npz"
_NOTES = f"run-{'[0-9a-f]' * 64}.note"
_SIGNS = {".note": b'{"run": ', ".json": b'{"format": 1, "fingerprint": "', ".npz": b"records.npy"}
"""What the first bytes of a checkpoint's own files hold."""
_CHECKED_ONE_IN = 16
"""Of the answers that another seaframe saved."""


class OutdatedAnswers(InputError):
    """Another seaframe saved answers that this one does not give."""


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


class RunNotes:
    """What single runs gave, by a hash of the program and its inputs. With no folder, nothing is noted.

    A note that is lost costs one run, so a worker that cannot reach the folder goes without.
    """

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder if folder and os.path.isfile(folder / _INDEX) else None

    def read(self, key: str) -> Any:
        if self._folder:
            with suppress(OSError, ValueError, KeyError, TypeError):
                note = json.loads((self._folder / f"run-{key}.note").read_bytes())
                return note["run"] if note["checksum"] == zlib.crc32(json.dumps(note["run"]).encode()) else None
        return None

    def write(self, key: str, run: Any) -> None:
        if self._folder:
            with suppress(InputError):
                note = {"run": run, "checksum": zlib.crc32(json.dumps(run).encode())}
                write_atomic(self._folder / f"run-{key}.note", json.dumps(note))


@contextmanager
def journal(folder: str | PathLike[str], fingerprint: str, resume: bool) -> Iterator["Checkpoint"]:
    """The checkpoint in a folder, which is locked meanwhile. Leaving by an error saves, and leaving well deletes."""
    folder = Path(folder)
    own_folder = not folder.exists() or (folder / _INDEX).exists()
    try:
        with locked(folder):
            checkpoint = Checkpoint(folder, fingerprint, resume)
            try:
                yield checkpoint
            except BaseException:
                checkpoint.stop()
                raise
            checkpoint.finish()
    finally:
        if own_folder and folder.resolve() != Path.cwd():
            with suppress(OSError):
                folder.rmdir()


class Checkpoint:
    """The journal in one folder."""

    def __init__(self, folder: Path, fingerprint: str, resume: bool) -> None:
        self.folder, self._identified = folder, bool(fingerprint)
        self._fingerprint = hashlib.sha256(fingerprint.encode()).hexdigest()
        self._entropy = secrets.randbits(32)
        self._rewind()
        if resume and (self.folder / _INDEX).exists():
            self._open()
            return
        if resume:
            if any(self.folder.glob("part-*.npz")):
                raise self._damaged(_INDEX)
            warn(f"There is no checkpoint in {self.folder}, so the run starts from the beginning.")
        if strangers := sorted(set(self._files()) - set(self._own_files())):
            raise InputError(
                f"{strangers[0]} is not from a checkpoint of seaframe, or is damaged; move it, or name another folder"
            )
        self.restart()

    def _rewind(self) -> None:
        self._writer: str | None = release()
        self._parts: list[str] = []
        self._unread: deque[int] = deque()
        self._loaded: deque[Record] = deque()
        self._taken: list[Record] = []
        """Those of the last part read that were replayed."""
        self._unsaved: list[Record] = []
        self._bytes = self._seeds = self._replayed = self._checked = 0
        self._started = self._saved = time.monotonic()
        self._broken = False

    def restart(self) -> None:
        """Forget the answers, and keep the seeds."""
        self._rewind()
        self._delete()
        self._write(_INDEX, self._index())

    def stop(self) -> None:
        if self._parts or self._unsaved or any(self.folder.glob(_NOTES)):
            self._save()
        else:
            self._delete()

    def finish(self) -> None:
        if self._replayed and self.inherited:
            warn(
                f"{self._replayed:,} answers come from a checkpoint that another version of seaframe saved. "
                f"{self._checked:,} of them were computed again, and agree. To rule out a rare difference, run the "
                "study again from the beginning."
            )
        self._delete()

    @property
    def inherited(self) -> bool:
        """Whether another seaframe began the journal."""
        return self._writer != release()

    def checks_due(self, samples: int) -> int:
        """How many answers of the next record, which has so many samples, are to be computed again."""
        return max((self._replayed + samples) // _CHECKED_ONE_IN - self._checked, 0) if self.inherited else 0

    def accept(self, samples: int, checked: int) -> None:
        """Count a record that has passed its checks."""
        self._replayed, self._checked = self._replayed + samples, self._checked + checked

    def next_seed(self) -> int:
        self._seeds += 1
        return int(np.random.SeedSequence([self._entropy, self._seeds]).generate_state(1)[0])

    def changed(self, what: str) -> InputError:
        return InputError(f"{what} changed since the checkpoint in {self.folder} was written{_AFRESH}")

    def other_answers(self, output: str) -> InputError:
        if not self.inherited:
            return self.changed(f"the model's output {output!r} has")
        return OutdatedAnswers(
            f"the model's output {output!r} has changed since another version of seaframe wrote the checkpoint in "
            f"{self.folder}, perhaps because a fault was corrected{_AFRESH}"
        )

    def other_inputs(self) -> None:
        """The last record is not for the inputs at hand. Refuse, unless another seaframe's method may explain it."""
        if not self.inherited or not (self._identified or self._replayed):
            raise self.changed("the variables, the method or the seed have")
        self.leave_rest()

    def leave_rest(self) -> None:
        """Drop the last record that was replayed, and all after it."""
        part = len(self._parts) - len(self._unread) - 1
        self._parts, self._unsaved = self._parts[:part], self._taken[:-1]
        self._unread.clear()
        self._loaded.clear()
        self._write(_INDEX, self._index())
        warn("This version of seaframe asks for other answers than the checkpoint holds, so not all of it is used.")

    def replay(self) -> Record | None:
        """The next saved record, or None once they are all used."""
        if not self._loaded and self._unread:
            self._loaded.extend(self._read(self._unread.popleft()))
            self._taken = []
        if not self._loaded:
            return None
        self._taken.append(self._loaded.popleft())
        return self._taken[-1]

    def add(self, record: Record) -> None:
        """Keep a new record. Parts are written every second at first, and every 30 s in a run of many minutes."""
        if self._broken:
            return
        self._unsaved.append(record)
        self._bytes += sum(array.nbytes for array in record.outputs.values())
        now = time.monotonic()
        if now - self._saved > min(30, max(1, (now - self._started) / 30)) or self._bytes > _BUFFER_BYTES:
            self._save()

    def _damaged(self, name: str) -> InputError:
        return InputError(f"the checkpoint file {self.folder / name} is damaged or missing{_AFRESH}")

    def _index(self) -> str:
        index = {"format": FORMAT, "fingerprint": self._fingerprint, "entropy": self._entropy, "parts": self._parts}
        index["writer"] = self._writer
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
        self._writer = index.get("writer")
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
        try:
            self._write(f"part-{len(self._parts):06}.npz", content.getvalue())
            self._parts.append(hashlib.sha256(content.getbuffer()).hexdigest())
            self._write(_INDEX, self._index())
        except InputError as error:
            self._broken = True
            warn(f"The run went on without saving its later answers: {error}.")
        self._saved = time.monotonic()

    def _write(self, name: str, content: str | bytes) -> None:
        try:
            write_atomic(self.folder / name, content)
        except WrittenAside as aside:
            aside.path.unlink()
            raise InputError(f"cannot write {self.folder / name}: it is protected, or open elsewhere") from None

    def _files(self) -> list[Path]:
        """Those with a checkpoint's names, the index last."""
        return [*self.folder.glob(_NOTES), *self.folder.glob(_PARTS), *self.folder.glob(_INDEX)]

    def _own_files(self) -> list[Path]:
        """Those that begin as a checkpoint's do, or that a power cut has left blank."""
        own = []
        for path in self._files():
            with suppress(OSError), open(path, "rb") as file:
                head, sign = file.read(64).rstrip(b"\0"), _SIGNS[path.suffix]
                if sign in head or sign.startswith(head):
                    own.append(path)
        return own

    def _delete(self) -> None:
        for path in self._own_files():
            with suppress(OSError):  # A file that is left behind must not cost the run its result.
                path.unlink()
