import subprocess
import sys
from contextlib import contextmanager

import pytest
from support import ROOT

PROGRAM = "import typer; from reportgen.cli.serving import serve; typer.run(serve)"


@pytest.fixture(scope="session")
def serving():
    """Runs the command on a folder, on loopback, and gives the address that it prints."""

    @contextmanager
    def start(folder):
        arguments = [sys.executable, "-c", PROGRAM, str(folder)]
        with subprocess.Popen(arguments, cwd=ROOT, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = server.stdout.readline().strip()
                assert address.startswith("http://127.0.0.1:")
                yield address
            finally:
                server.terminate()

    return start
