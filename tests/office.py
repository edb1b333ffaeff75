"""LibreOffice, as an independent reader of the Office files."""

import shutil
import subprocess

import pytest


def converted(paths, suffix, folder):
    """Each file as LibreOffice saves it in another format, in one run. Their names must differ."""
    program = shutil.which("soffice")
    if not program:
        pytest.skip("LibreOffice (soffice) is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    arguments = [program, profile, "--headless", "--convert-to", suffix, "--outdir", folder, *paths]
    subprocess.run(arguments, check=True, capture_output=True, timeout=600)
    return [folder / f"{path.stem}.{suffix}" for path in paths]
