"""The output that the README shows is what the command just above it prints."""

import re
import subprocess
import sys

from .corpus import ROOT


def without_time(text):
    return re.sub(r"^(time +)\S+ s$", r"\1", text, flags=re.M)


def test_the_printed_solve():
    page = (ROOT / "README.md").read_text(encoding="utf-8")
    arguments, shown = re.search(
        r"bin/mwcc ([^\n]+)\n```\n\n```text\n(.*?)```", page, re.S
    ).groups()
    command = [sys.executable, "-m", "mwcc", *arguments.split()]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True, timeout=60)
    assert without_time(done.stdout) == without_time(shown)
