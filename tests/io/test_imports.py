import subprocess
import sys

from .samples import EXAMPLES


def test_a_dimacs_file_loads_no_other_format_and_no_solver():
    script = "import sys, mwcc; mwcc.read(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, EXAMPLES / "distribution.min"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    others = ("cplex", "exporting", "mps", "sheets", "solutions")
    assert "mwcc.io.dimacs.reader" in loaded
    assert not {"scipy", "highspy", *(f"mwcc.io.{name}" for name in others)} & set(loaded)
