"""numba's cache and threads, tried in processes of their own."""

import os
import subprocess
import sys

HELPER = """
from seaframe.common.compiled.kernels import inline

@inline
def helper(x):
    return x + {}
"""
MAIN = """
from seaframe.common.compiled.kernels import kernel
from seaframe.common.compiled.notices import on_first_compile
from helpers import helper

on_first_compile(lambda: print("compiling"))

@kernel
def work(x):
    return helper(x)

print(work(1))
"""


def run(folder, script, **variables):
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-B", script]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_an_edited_helper_in_another_file_is_never_run_stale(tmp_path):
    (tmp_path / "main.py").write_text(MAIN)
    (tmp_path / "helpers.py").write_text(HELPER.format(1))
    assert run(tmp_path, "main.py") == ["compiling", "2"]
    assert run(tmp_path, "main.py") == ["2"]
    (tmp_path / "helpers.py").write_text(HELPER.format(5))
    assert run(tmp_path, "main.py") == ["compiling", "6"]


def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path):
    def flipped(data):
        at = data.index(b"\0" * 16)  # inside the machine code, where unpickling notices nothing
        return data[:at] + b"\xff" + data[at + 1 :]

    (tmp_path / "main.py").write_text(MAIN)
    (tmp_path / "helpers.py").write_text(HELPER.format(1))
    run(tmp_path, "main.py")
    for pattern, damage in (("*.nbi", lambda data: data[:30]), ("*.nbc", lambda data: b""), ("*.nbc", flipped)):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert run(tmp_path, "main.py") == ["compiling", "2"]
    assert run(tmp_path, "main.py") == ["2"]


def test_a_read_only_install_with_no_home_runs(tmp_path):
    (tmp_path / "main.py").write_text(MAIN)
    (tmp_path / "helpers.py").write_text(HELPER.format(1))
    (blocked := tmp_path / "__pycache__").write_text("a file, so that even root can make no folder here")
    assert run(tmp_path, "main.py", HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == ["compiling", "2"]


def test_solving_from_threads_and_from_forked_processes(tmp_path):
    (tmp_path / "main.py").write_text("""
import multiprocessing
from concurrent.futures import ThreadPoolExecutor
import numpy as np
from seaframe.elements import Material, Tube
from seaframe.fem import Model, static
from seaframe.loads import Airy, Sea

def sway(height):
    model, spread = Model(), np.linspace(0.9, 1.1, 3000)
    tube = Tube(diameter=spread, thickness=0.03, material=Material(young=2e11, poisson=0.3, density=7850))
    for node in range(9):
        model.add_node(str(node), (0, 0, 4 * node - 20))
    for node in range(8):
        model.add_member(f"m{node}", str(node), str(node + 1), tube)
    model.fix("0")
    model.sea = Sea(depth=20, drag=1, inertia=2, wave=Airy(height=height * spread, period=9, phase=0))
    return static(model).displacement("8", "x")

if __name__ == "__main__":
    serial = [sway(height) for height in (3, 4, 5, 6)]
    start = "fork" if "fork" in multiprocessing.get_all_start_methods() else "spawn"
    with multiprocessing.get_context(start).Pool(2) as pool:
        print(np.array_equal(pool.map(sway, (3, 4, 5, 6)), serial))
    with ThreadPoolExecutor(2) as threads:
        print(np.array_equal(list(threads.map(sway, (3, 4, 5, 6))), serial))
""")
    assert run(tmp_path, "main.py") == ["True", "True"]
