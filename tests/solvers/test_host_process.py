"""A program that imports us finds its process as it left it."""

import signal
import subprocess
import sys
import threading

import pytest

import notchproof
from notchproof.meshes.meshing.gmsh_session import load_gmsh

from support import PLATE

# gmsh does its worst when it first starts, so this needs a process of its own.
HOST = """
import faulthandler, locale, os, resource, signal, subprocess, threading
import notchproof

def state():
    inherited = subprocess.check_output("env", text=True)
    return inherited, locale.setlocale(locale.LC_ALL), resource.getrlimit(resource.RLIMIT_STACK)

def solve():
    notchproof.solve("holed-plate", width=4, semi_across=1, semi_along=1, solver="fem")

caught = []
signal.signal(signal.SIGTERM, lambda *_: caught.append("term"))
locale.setlocale(locale.LC_ALL, "C.UTF-8")
faulthandler.enable()
before = state()
%s
assert state() == before and threading.active_count() == 1
signal.raise_signal(signal.SIGTERM)
reading, writing = os.pipe()
os.close(reading)
try:
    os.write(writing, b"x")
except BrokenPipeError:
    caught.append("pipe")
print(*caught, flush=True)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
signal.raise_signal(signal.SIGSEGV)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="these are POSIX's signals and limits")
@pytest.mark.parametrize(
    "how", ["solve()", "t = threading.Thread(target=solve); t.start(); t.join()"]
)
def test_handlers_locale_limits_and_environment_stay(how):
    done = subprocess.run([sys.executable, "-c", HOST % how], capture_output=True, text=True)
    assert done.stdout == "term pipe\n", done.stderr
    assert "Fatal Python error: Segmentation fault" in done.stderr  # a handler written in C


def test_the_callers_gmsh_session_is_untouched_and_changes_no_result(tmp_path):
    usual, gmsh = notchproof.solve("holed-plate", solver="fem", **PLATE), load_gmsh()

    def options():
        gmsh.write(str(tmp_path / "now.opt"))
        return (tmp_path / "now.opt").read_text()

    def nodes():
        gmsh.model.mesh.clear()
        gmsh.model.mesh.generate(2)
        return gmsh.model.mesh.getNodes()[1].tolist()

    gmsh.initialize([], readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.occ.addRectangle(0, 0, 0, 30, 10)
        gmsh.model.occ.synchronize()
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, *_: 0.5 + x / 3)
        mesh, before = nodes(), options()
        assert notchproof.solve("holed-plate", solver="fem", **PLATE).results == usual.results
        assert (options(), nodes()) == (before, mesh)
    finally:
        gmsh.finalize()


def test_ctrl_c_in_the_midst_of_meshing_is_raised(monkeypatch):
    gmsh, sent = load_gmsh(), threading.Event()
    register = gmsh.model.mesh.setSizeCallback

    def interrupting(size):
        def once(*arguments):
            if not sent.is_set():
                sent.set()
                signal.raise_signal(signal.SIGINT)
            return size(*arguments)

        register(once)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with monkeypatch.context() as patch:
            patch.setattr(gmsh.model.mesh, "setSizeCallback", interrupting)
            with pytest.raises(KeyboardInterrupt):
                notchproof.solve("holed-plate", solver="fem", **PLATE)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert notchproof.solve("holed-plate", solver="fem", **PLATE)["kt"].status == "ok"
