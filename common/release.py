"""Which seaframe this is. Answers of two different ones must not be mixed unchecked."""

import functools
import hashlib
import importlib.util
from importlib import metadata
from pathlib import Path

_PARTS = ("common", "elements", "codes", "loads", "fem", "meshes", "reliability", "studies")
"""Those that bear on a model's answers."""


@functools.cache
def release() -> str:
    """The version with a hash of the source, such as "0.1.0+3f2a9c1e77b0": a clone changes under one version."""
    digest = hashlib.sha256()
    for part in _PARTS:
        spec = importlib.util.find_spec(f"..{part}", __package__)
        files = Path(spec.origin).parent.rglob("*.py") if spec and spec.origin else ()
        for file in sorted(files, key=Path.as_posix):
            if file.stem.isidentifier():  # An editor's backup is no module.
                digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return f"{metadata.version('seaframe')}+{digest.hexdigest()[:12]}"
