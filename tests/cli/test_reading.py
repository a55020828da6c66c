"""The flags that change how a file is read, in every command."""

import json

import pytest
from typer.testing import CliRunner

from mwcc.cli.app import app

MPS = "NAME\nROWS\n N z\n L r\nCOLUMNS\n x z 3 r 1\nRHS\n b r 4\nENDATA\n"
FILES = {
    "model.mps": (MPS, []),
    "model.lp": ("Minimize\n 3 x\nSubject To\n x <= 4\nEnd\n", []),
    "model.min": ("p min 2 2\na 1 2 0 4 3\na 2 1 0 9 0\n", []),
    "model.csv": ("from,to,cost,max load\na,b,3,4\nb,a,0,\n", ["--column", "capacity=max load"]),
}


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.mark.parametrize("name", FILES)
def test_solve_and_verify_maximize(tmp_path, name):
    path, saved = tmp_path / name, tmp_path / "solution.json"
    text, flags = FILES[name]
    path.write_text(text)
    assert run("solve", path, *flags, "--maximize", "--output", saved).exit_code == 0
    assert "optimal, with objective 12" in run("verify", path, saved, *flags, "--maximize").stdout
    forgotten = run("verify", path, saved, *flags)
    assert forgotten.exit_code == 1 and "--maximize" in forgotten.stdout


def test_a_saved_study_tells_the_senses_apart(tmp_path):
    path = tmp_path / "model.mps"
    path.write_text(MPS)
    study = ["compare", path, "--method", "ps", "--no-reference", "--save", tmp_path / "study"]
    least, most, again = (
        json.loads(run(*study, "--json", *flags).stdout) for flags in ([], ["--maximize"], [])
    )
    assert (least[0]["objective"], most[0]["objective"]) == (0, 12)
    assert again == least
