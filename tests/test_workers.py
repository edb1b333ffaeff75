"""No worker outlives the build that started it."""

import contextlib
import os
import signal
import subprocess
import sys

import pytest
from support import ROOT, engagement_with, long_csv, require_pdf

# Waits, with its workers running, when it comes to the first PDF.
BUILD = """
import sys, time, reportgen
def progress(message):
    if message.startswith("Laying out"):
        print("working", flush=True)
        time.sleep(60)
reportgen.build(sys.argv[1], only=["report", "pdf"], progress=progress)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Needs signals and process groups.")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_a_killed_build_leaves_no_workers(tmp_path, name):
    require_pdf()
    folder = engagement_with(tmp_path, long_csv(paid=[[100, 200], [110]]))
    with subprocess.Popen(
        [sys.executable, "-c", BUILD, folder],
        cwd=ROOT,
        env={**os.environ, "REPORTGEN_WORKERS": "2"},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as build:
        try:
            assert build.stdout.readline() == b"working\n"
            build.send_signal(getattr(signal, name))
            # Every worker holds the build's standard output, which therefore ends only when the last has gone.
            build.communicate(timeout=20)
            assert build.returncode == -getattr(signal, name)
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(build.pid, signal.SIGKILL)
