import contextlib

import numpy as np
import pytest

from seaframe.common.errors import InputError, collect_warnings
from seaframe.meshes import read_mesh


@pytest.fixture
def read(saved):
    """The mesh of a text, its model, and all their warnings as one string."""

    def read(text, name="model.inp", encoding="utf-8", model=None, **options):
        with collect_warnings() as log:
            mesh = read_mesh(saved(name, text, encoding), **options)
            built = mesh.model(**model or {})
        return mesh, built, " ".join(log.sentences())

    return read


@pytest.fixture
def survives(read):
    """Overwrite columns, or drop, repeat or cut lines: edits are (place from 0 to 1, column, word)."""

    def survives(text, edits):
        lines = text.split("\n")
        for place, column, word in edits:
            at = min(int(place * len(lines)), len(lines) - 1)
            line = lines[at].ljust(column)
            changes = {"drop": [""], "repeat": [line] * 2, "cut": [line[:column]]}
            lines[at : at + 1] = changes.get(word, [line[:column] + word + line[column + len(word) :]])
        with contextlib.suppress(InputError):
            model = read("\n".join(lines), model={"incomplete": True})[1]
            assert np.isfinite(list(model.nodes.values())).all()

    return survives
