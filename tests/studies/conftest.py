import json
from typing import NamedTuple

import pytest

from seaframe.studies.cli.commands import app

CANTILEVER = """
[materials]
steel = { young = 2.1e11, poisson = 0.3, density = 7850 }
[sections]
shaft = { shape = "tube", diameter = 1.0, thickness = 0.02, material = "steel" }
[nodes]
base = [0, 0, 0]
top = [0, 0, 20]
[members]
shaft = { nodes = ["base", "top"], section = "shaft", theory = "euler" }
[supports]
base = "fixed"
"""


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} is not strict JSON"))


@pytest.fixture
def seaframe(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            app([str(argument) for argument in arguments], prog_name="seaframe")
        return Outcome(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def study_file(tmp_path):
    def write(text, name="study.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def cantilever():
    """20 m of steel tube, 1 m by 20 mm, upright and clamped, with no load."""
    return CANTILEVER
