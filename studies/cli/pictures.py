"""The `--out` of the commands that save one picture."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from ...common.errors import InputError, warn
from ...common.text import WrittenAside
from ..report.ownership import is_among
from ..report.recognition import may_be_our_picture


def check_picture_name(out: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before any work is done, a name under which a picture would replace a file of the user's."""
    if is_among(out, inputs):
        raise InputError(f"{out} is an input of this command; give --out another name")
    if os.path.lexists(out) and not (out.is_file() and may_be_our_picture(out)):
        raise InputError(f"{out} exists, and is not a picture that seaframe drew; move it, or give --out another name")


def save_picture(save: Callable[[Path], object], out: Path) -> Path:
    """Save under `out`, or beside it if a viewer holds that file open. Return where the picture is."""
    try:
        save(out)
    except WrittenAside as aside:
        warn(f"{aside}.")
        return aside.path
    return out
