"""The package among threads, forks and signals, its command, and its page of the manual."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import pytest
import stepwright
from support import BROKEN, EXAMPLES, HOUSE, ROOT, SHARED, SPACER, needs_shared, python

unix_only = pytest.mark.skipif(os.name != "posix", reason="it needs pipes, forks and signals")


def test_the_wheel_installs_the_command():
    command = Path(sysconfig.get_path("scripts"), "stepwright")
    for arguments, status, text in [
        (["--version"], 0, stepwright.__version__),
        (["check", BROKEN], 1, "vector.wr1"),
        (["check", "--no-such-flag"], 2, ""),
    ]:
        run = subprocess.run([command, *arguments], capture_output=True, text=True)
        assert run.returncode == status and text in run.stdout


@unix_only
def test_python_runs_on_while_rust_works(tmp_path):
    # Rust waits for a pipe that only Python fills, so with the GIL held this would never end.
    os.mkfifo(tmp_path / "pipe")
    code = """if True:
        import sys, threading, time, pathlib, stepwright
        pipe, source = map(pathlib.Path, sys.argv[1:])
        threading.Timer(0.3, lambda: pipe.write_bytes(source.read_bytes())).start()
        print(len(stepwright.open(pipe)))
    """
    assert int(python(code, tmp_path / "pipe", SPACER).stdout) == len(stepwright.open(SPACER))


def test_threads_can_share_a_file():
    file, verdicts = stepwright.open(SPACER), []

    def work():
        for number in range(10):
            file.by_type("product")[0].name = f"spacer {number}"
            verdicts.append(file.check(only="syntax").verdict)

    threads = [threading.Thread(target=work) for _ in range(3)]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert verdicts == ["pass"] * 30 and file.by_id(4).name == "spacer 9"


@unix_only
def test_a_forked_process_can_check():
    code = """if True:
        import multiprocessing, sys, stepwright
        own = stepwright.check(sys.argv[1])
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(stepwright.check, [sys.argv[1]] * 2) == [own, own])
    """
    run = python(code, BROKEN)
    assert run.stdout == "True\n", run.stderr


@unix_only
def test_ctrl_c_stops_a_batch():
    code = """if True:
        import os, signal, sys, threading, stepwright
        signal.signal(signal.SIGINT, signal.default_int_handler)
        reports = stepwright.check_all([sys.argv[1]] * 1_000_000)
        next(reports)
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        list(reports)
    """
    assert "KeyboardInterrupt" in python(code, SPACER).stderr


@needs_shared
@pytest.mark.parametrize(
    "code",
    re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL),
    ids=lambda _: "block",
)
def test_the_manuals_code_runs(code, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    shutil.copy(SHARED / "schemas/other/ifc4.exp", tmp_path)
    (tmp_path / "house.ifc").write_bytes(HOUSE)
    (tmp_path / "example.py").write_text(code, "utf-8")
    command = [sys.executable, "example.py"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    # A comment after `print` gives a line of its output.
    for line in re.findall(r"print\(.*\)  # (.*)", code):
        assert line in run.stdout.splitlines()
