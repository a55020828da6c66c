"""`mwcc compare`, and the files that it writes."""

import csv
import json
import os
import shutil

import pytest
from typer.testing import CliRunner

from mwcc.cli.app import app
from mwcc.io.atomic_write import write_file
from mwcc.io.sheets.writer import csv_text
from tests.io.samples import EXAMPLES

FEED = EXAMPLES / "feed.mps"


def compare(*arguments):
    return CliRunner().invoke(app, ["compare", *map(str, arguments)])


def test_table_csv_and_plot(tmp_path):
    named = shutil.copy(FEED, tmp_path / "=1+1")
    sheet, picture = tmp_path / "rows.csv", tmp_path / "rows.svg"
    run = compare(named, tmp_path / "absent", "--csv", sheet, "--plot", picture)
    assert run.exit_code == 1 and "absent" in run.stderr
    assert run.stdout.split()[:3] == ["problem", "method", "backend"]
    assert run.stdout.count("255.280029") == 5
    rows = list(csv.DictReader(sheet.read_text().splitlines()))
    assert [row["problem"] for row in rows] == ["'=1+1"] * 5 + ["absent"]
    assert "<svg" in picture.read_text()


def test_json_and_resuming(tmp_path):
    flags = ["--method", "mmcc,ps", "--weights", "l1", "--weights", "l2", "--no-reference"]
    first, second = (compare(FEED, *flags, "--json", "--save", tmp_path / "s") for _ in range(2))
    assert first.exit_code == 0 and first.stdout == second.stdout
    runs = [f"{row['method']} {row['weights']}" for row in json.loads(first.stdout)]
    assert runs == ["mmcc l1", "mmcc l2", "ps l1", "ps l2"]


def test_methods_with_options():
    methods = "mmcc:blend=true,ips:zero-priced=[0,2]:weights=l1,mmcc:backend=simplex:label=plain"
    rows = json.loads(compare(FEED, "--method", methods, "--no-reference", "--json").stdout)
    assert [(row["method"], row["backend"], row["weights"], row["status"]) for row in rows] == [
        ("mmcc:blend=true", "ipm", "unit", "optimal"),
        ("ips:zero_priced=[0,2]", "simplex", "l1", "optimal"),
        ("plain", "simplex", "unit", "optimal"),
    ]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--method", "mmcc,simplex"], "'simplex' is not valid"),
        (["--method", "mmcc:blend"], "needs NAME=VALUE"),
        (["--method", "ps:blend=true", "--save", "study"], "no option 'blend'"),
        (["--method", "ps:weights=mine", "--csv", "mine"], "would overwrite"),
        (["--csv", "absent/rows.csv"], "cannot write"),
        (["--csv", "."], "folder"),
        (["--csv", "feed.mps"], "would overwrite"),
        (["--csv", "same", "--save", "same"], "would overwrite"),
        (["--weights", "l1,mine", "--csv", "mine"], "would overwrite"),
        (["-", "--weights", "-"], "only one of the files"),
        (["--csv", "-", "--json"], "standard output"),
        (["--plot", "picture.doc"], "png"),
    ],
)
def test_bad_flags_are_refused_and_nothing_is_written(flags, message, tmp_path, monkeypatch):
    shutil.copy(FEED, tmp_path)
    monkeypatch.chdir(tmp_path)
    run = compare("feed.mps", *flags)
    assert (run.exit_code, run.stdout, os.listdir()) == (2, "", ["feed.mps"])
    assert message in run.stderr


def test_csv_keeps_text_inert_and_numbers_as_they_are():
    text = csv_text(["name"], [["@a", " -b", "'c", "d,e", -1.5, None]])
    assert text == "name\r\n'@a,' -b,''c,\"d,e\",-1.5,\r\n"


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    write_file(path := tmp_path / "file", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_file(path, "new")
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["file"])


def test_a_write_keeps_links_and_permissions(tmp_path):
    (path := tmp_path / "file").touch(0o600)
    (link := tmp_path / "link").symlink_to(path)
    write_file(link, "new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (1, "new", 0o600)
