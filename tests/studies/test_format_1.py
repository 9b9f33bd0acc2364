"""Studies and checkpoints of format 1. `stopped_format_1` was written by seaframe 0.1.0, and is never regenerated."""

import importlib
import json
import pkgutil
import shutil
from importlib import resources
from pathlib import Path

import pytest
from pydantic import create_model

from seaframe.studies import load_study, schema
from seaframe.studies.plan.fingerprint import fingerprint
from seaframe.studies.plan.plan import Plan
from seaframe.studies.schema import structure
from seaframe.studies.schema.base import Table
from seaframe.studies.schema.root import Tables
from seaframe.studies.study import plan_of

STORED = Path(__file__).parent / "stopped_format_1"
SEED, FAILURES = 3281933714, 73
"""Of that run's 1,200 samples, when 0.1.0 itself resumes it. The checkpoint holds the first 800."""


@pytest.fixture
def stopped(tmp_path):
    return shutil.copytree(STORED, tmp_path / "stopped")


@pytest.fixture
def evaluated(monkeypatch):
    """The sizes of the chunks that reach the model."""
    sizes, own = [], Plan.outputs
    monkeypatch.setattr(Plan, "outputs", lambda plan, names, **x: sizes.append(len(x["H"])) or own(plan, names, **x))
    return sizes


def test_a_stopped_run_resumes(seaframe, stopped, evaluated):
    result = seaframe("run", stopped / "study.toml", "--out", stopped, "--resume", "--json").json()
    assert (result["seed"], result["limit_states"]["drift"]["pf"]) == (SEED, FAILURES / 1200)
    assert 400 < sum(evaluated) < 470
    assert "800 answers come from a checkpoint that another version" in result["warnings"][-1]
    assert not (stopped / "checkpoint").exists()


@pytest.mark.parametrize(
    "touched", [lambda H, Cd: H > 0, lambda H, Cd: H > 10.5, lambda H, Cd: (Cd > 1.0) & (Cd < 1.1)]
)
def test_answers_that_a_correction_has_changed_are_not_used(stopped, monkeypatch, touched):
    """The correction touches all samples, one in 200 at the top of a variable, or a band in the middle of one."""
    own = Plan.outputs

    def corrected(plan, names, **x):
        outputs, more = own(plan, names, **x), 0.1 * touched(x["H"], x["Cd"])
        return {"drift": outputs["drift"] - more, "sway": outputs["sway"] + more}

    monkeypatch.setattr(Plan, "outputs", corrected)
    study = load_study(stopped / "study.toml")
    resumed, fresh = study.run(checkpoint=stopped / "checkpoint", resume=True), study.run(seed=SEED)
    assert "None of them is used" in resumed.warnings[-1]
    assert resumed.to_dict() | {"warnings": []} == fresh.to_dict()


def test_a_study_with_many_tables_opens_and_keeps_its_fingerprint():
    study = load_study(STORED / "every_table.toml")
    study.check()
    assert plan_of(study).fingerprint() == "6e7db7f261133e6077692d6fbd37b4a1bca2710d561b90d4a4c90cb7492cd122"


def test_a_new_key_counts_only_where_it_is_given():
    later = create_model("MaterialTable", __base__=structure.MaterialTable, hue=(str | None, None), coats=(int, 2))
    steel = {"young": 2e11, "poisson": 0.3, "density": 7850}

    def hashed(table):
        return fingerprint(Tables(materials={"steel": table}), {})

    assert hashed(later(**steel)) == hashed(structure.MaterialTable(**steel))
    assert len({hashed(later(**steel, **more)) for more in ({}, {"hue": "red"}, {"hue": "tan"}, {"coats": 3})}) == 4


def test_every_table_of_format_1_keeps_its_name_and_its_keys():
    modules = [importlib.import_module(f"{schema.__name__}.{m.name}") for m in pkgutil.iter_modules(schema.__path__)]
    kinds = {kind for m in modules for kind in vars(m).values() if isinstance(kind, type) and issubclass(kind, Table)}
    for name, *keys in json.loads(resources.files("seaframe.studies.plan").joinpath("format_1_keys.json").read_bytes()):
        assert any(kind.__name__ == name and kind.model_fields.keys() >= set(keys) for kind in kinds), name
