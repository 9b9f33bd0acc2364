"""A table that runs something needs one file and one line."""

import sys
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from seaframe.common import InputError
from seaframe.studies import Study, load_result
from seaframe.studies.jobs import answers, registry, running
from seaframe.studies.jobs.job import Job
from seaframe.studies.schema.base import Number, Table


class PaintTable(Table):
    area: Number
    price: Number


@dataclass
class Paint:
    cost: float

    def __str__(self):
        return f"It costs {self.cost:g}."


def paint(run):
    keys = run.plan.tables.others["paint"].arguments(run.plan.scope())
    return Paint(keys["area"] * keys["price"])


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    job = Job("Painting", paint, table=PaintTable, sheets=lambda part: {"paint.csv": {"cost": [part.cost]}})
    monkeypatch.setitem(sys.modules, "seaframe.studies.jobs.paint", SimpleNamespace(JOB=job))
    monkeypatch.setitem(registry.OWN_TABLES, "paint", lambda: PaintTable)
    for module in (answers, running):
        monkeypatch.setattr(module, "JOBS", (*registry.JOBS, "paint"))


def test_a_new_job_reaches_the_json_the_summary_the_report_and_the_folder(tmp_path):
    result = Study({"parameters": {"side": 3}, "paint": {"area": "side**2", "price": 5}}).run()
    assert result.paint.cost == result.to_dict()["paint"]["cost"] == 45
    assert "Painting" in str(result) and "It costs 45." in str(result)
    result.write(tmp_path)
    assert "It costs 45." in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "45" in (tmp_path / "paint.csv").read_text(encoding="utf-8")
    assert load_result(tmp_path).paint.cost == 45


def test_its_table_is_checked_like_the_others():
    with pytest.raises(InputError, match="paint.area: unknown name 'side'"):
        Study({"paint": {"area": "side**2", "price": 5}})
