"""Quick versions of every shipped example."""

import json
import runpy
import sys
from pathlib import Path

import pytest

from seaframe.studies.cli.commands import main

EXAMPLES = Path(__file__).parents[1] / "examples"
SCRIPTS = [
    path
    for path in sorted(EXAMPLES.glob("*/*.py"))
    if "__main__" in path.read_text(encoding="utf-8") and path.parent.name != "solid_pile"  # It needs OpenSeesPy.
]
TWO_JOINTS = """
[life.joints]
upper = { member = "ab2-a2", node = "a2", chord = "a1-a2" }
lower = { member = "a1-ab2", node = "a1", chord = "a1-a2" }
"""


def name(path):
    return str(path.relative_to(EXAMPLES))


@pytest.mark.parametrize("study", sorted(EXAMPLES.rglob("*.toml")), ids=name)
def test_a_study_gives_a_report(study, tmp_path, monkeypatch):
    if study.name == "inspection_plan.toml":  # Its 36 joints take a minute, however few the samples.
        text, study = study.read_text(encoding="utf-8"), tmp_path / study.name
        study.write_text(text + TWO_JOINTS, encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["seaframe", "run", str(study), "--samples", "200", "--out", str(tmp_path)])
    try:
        main()
    except SystemExit as stop:
        assert not stop.code
    assert json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))["format"] == 1
    assert "</html>" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore::seaframe.common.SeaframeWarning")
@pytest.mark.parametrize("script", SCRIPTS, ids=name)
def test_a_script_prints_its_results(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(script.parent)
    monkeypatch.setattr(sys, "argv", [str(script), "--quick"])
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert any(character.isdigit() for character in printed)
    assert " nan" not in printed
