"""Finding out whether VTK can draw here. Without OpenGL it crashes, so a child process tries first, once."""

import functools
import os
import subprocess
import sys
import threading

ADVICE = (
    "install libOSMesa for the full 3D view: `apt install libosmesa6` (Debian, Ubuntu) or "
    "`dnf install mesa-libOSMesa` (Fedora)"
    if sys.platform == "linux"
    else "install a graphics driver with OpenGL 3.2, or Mesa's OSMesa, for the full 3D view"
)
OFF_SCREEN = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")

_TRIAL = """
import os, sys
sys.path[:] = sys.argv[1:]
if os.name == "posix":
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.SetSize(8, 8)
window.AddRenderer(vtkRenderer())
window.Render()
if window.SupportsOpenGL():
    print("window", window.GetClassName(), flush=True)
os._exit(0)
"""
_lock = threading.Lock()


@functools.cache
def _trial() -> str | None:
    try:
        command = [sys.executable, "-c", _TRIAL, *sys.path]
        child = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=60, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    words = child.stdout.decode(errors="replace").split()
    return words[-1] if words[-2:-1] == ["window"] else None


def _once() -> str | None:
    with _lock:
        return _trial()


def window_class() -> str | None:
    """The kind of window that VTK draws in here, or None if it cannot draw."""
    found = _once()
    if found in OFF_SCREEN:  # spares the user VTK's complaint that there is no display
        os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", str(found))
    return found


def start_trial() -> None:
    """Let the child process run while the caller does other work."""
    threading.Thread(target=_once, daemon=True).start()
