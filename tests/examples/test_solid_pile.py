"""The example's own steps, with springs in a small script in the place of OpenSeesPy."""

import re
import runpy
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "solid_pile" / "solid_pile.py"
SPRINGS = """
import json
given = json.load(open("inputs.json"))
lateral, rocking = (factor * given["modulus"] * given["diameter"] for factor in (0.44, 160))
head = {"displacement": given["force"] / lateral, "rotation": given["moment"] / rocking}
json.dump(head | {"lateral": lateral, "rocking": rocking}, open("head.json", "w"))
"""


def test_the_chapter_from_the_runs_to_the_checked_optimum(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("springs.py").write_text(SPRINGS)
    monkeypatch.setattr(sys, "argv", [str(EXAMPLE), "--quick", "--solver", "springs.py"])
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    printed = capsys.readouterr().out
    checked = re.findall(r"\| ([\d.]+) \| (?:met|MISSED)", printed)
    assert len(checked) == 3 and min(map(float, checked)) == pytest.approx(3, abs=0.2)
    assert all(f"| {soil} | " in printed for soil in ("solid", "p-y", "PISA")) and "nan" not in printed
