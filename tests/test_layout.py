"""What importing loads, what the wheel holds, and how a job is added. `make imports` checks who may import whom."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import seaframe

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def loaded_by(code, folder):
    command = [sys.executable, "-c", f"import sys; {code}; print(*sys.modules)"]
    return set(subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout.split())


def test_importing_loads_nothing_heavy(tmp_path):
    heavy = {"numba", "vtkmodules", "pyvista", "matplotlib", "sklearn", "meshio", "dask", "scipy.stats", "raschii"}
    assert not heavy & loaded_by(f"import {', '.join(f'seaframe.{name}' for name in seaframe.__all__)}", tmp_path)


@pytest.mark.parametrize("code", ["import seaframe; seaframe.__version__", "import seaframe.studies.cli"])
def test_the_package_and_the_command_line_start_without_numpy(code, tmp_path):
    assert not {"numpy", "pydantic"} & loaded_by(code, tmp_path)


def test_the_package_gives_its_version_and_its_parts():
    assert seaframe.__version__ == PROJECT["project"]["version"]
    assert seaframe.fem.static.__name__ == "static"
    with pytest.raises(AttributeError, match="solver"):
        seaframe.solver  # noqa: B018


@pytest.mark.parametrize("folder", seaframe.__all__)
def test_every_room_is_a_package_that_says_what_it_may_use(folder):
    assert PROJECT["tool"]["setuptools"]["package-dir"][f"seaframe.{folder}"] == folder
    for room in {path.parent for path in (ROOT / folder).rglob("*.py")}:
        assert "It may use" in (room / "__init__.py").read_text(encoding="utf-8"), room
