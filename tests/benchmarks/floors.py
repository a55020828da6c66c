"""The tests, in a new environment with exactly the lowest versions that pyproject.toml allows.

Needs a package index. A requirement without a floor, and whatever the others need, is the newest.
"""

import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from ..corpus import ROOT
from .install import call


def lowest_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    return [
        requirement.replace(">=", "==")
        for group in groups
        for requirement in group
        if not requirement.startswith("mwcc[")
    ]


def run():
    requirements = lowest_versions()
    print(*requirements, sep="\n", flush=True)
    with TemporaryDirectory() as folder:
        python = Path(folder, "bin", "python")
        call([sys.executable, "-m", "venv", folder], folder, check=True)
        install = [python, "-m", "pip", "install", "--editable", ROOT, *requirements]
        call(install, folder, check=True)
        tests = [python, "-m", "pytest", "-q", "-n", "auto", "--dist", "worksteal"]
        yield "the tests pass with the lowest versions", not subprocess.call(tests, cwd=ROOT)
