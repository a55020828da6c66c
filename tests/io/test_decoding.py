"""Files as people save them, and files that are damaged."""

import bz2
import gzip
import lzma
import random

import pytest

import mwcc
from mwcc import InputError, InputWarning
from mwcc.io import decoding, read_numbers

from .samples import EXAMPLES, NAMES, contents, text_of

SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "dos": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "mac": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "indented": lambda text: "  " + text.replace("\n", "\n  "),
    "typeset": lambda text: text.replace(" -", "\xa0\u2212"),
}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("way", SAVED)
def test_same_problem_however_saved(read, name, way):
    saved = read(SAVED[way](text_of(name)), "MODEL.TXT")
    assert contents(saved) == contents(mwcc.read(EXAMPLES / name))


def test_code_page_is_guessed_aloud_or_given(read):
    text = text_of("feed.mps").replace("CORN", "MAÏS")
    with pytest.warns(InputWarning, match="cp1252"):
        assert read(text.encode("cp1252")).column_names[0] == "MAÏS"
    assert read(text.encode("cp850"), encoding="cp850").column_names[0] == "MAÏS"


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_size_limit_is_exact(read, compress, monkeypatch):
    monkeypatch.setattr(decoding, "TRUSTED_BYTES", 100)
    data = b"p min 2 0\n" + b"c\n" * 1000
    assert read(compress(data), max_bytes=len(data)).shape == (2, 0)
    with pytest.raises(InputError, match="max_bytes"):
        read(compress(data), max_bytes=len(data) - 1)


@pytest.mark.parametrize(
    ("content", "keywords", "message"),
    [
        (b"", {}, "empty"),
        (b"hello", {}, "not a model"),
        (b"\x7fELF\0\0\0\0\1", {}, "binary"),
        (b"PK\x03\x04", {}, "zip"),
        (gzip.compress(b"p min 2 0")[:-5], {}, "truncated"),
        (b"p min 2 0", {"format": "mps"}, "not a model"),
        (b"p min 2 0", {"format": "xls"}, "choose from"),
        (b"p min 2 0", {"encoding": "runes"}, "encoding"),
        (b"p min 2 0", {"max_nodes": 1}, "limit of 1"),
    ],
)
def test_refusals(read, content, keywords, message):
    with pytest.raises(InputError, match=message):
        read(content, **keywords)


@pytest.mark.parametrize("name", NAMES)
def test_a_file_cut_at_any_line_is_refused(read, name):
    lines = text_of(name).rstrip().splitlines(keepends=True)
    for count in range(len(lines)):
        with pytest.raises(InputError, match=name):
            read("".join(lines[:count]), name)


def test_a_wrong_code_page_is_named_when_nodes_do_not_match(read):
    arcs = (EXAMPLES / "arcs.csv").read_text(encoding="utf-8").encode("cp850")
    with pytest.raises(InputError, match=r"unknown node .* is not UTF-8"):
        read(arcs, nodes=EXAMPLES / "nodes.csv")


def test_unreadable_paths(tmp_path):
    for path in (tmp_path / "missing.mps", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            mwcc.read(path)


def test_closed_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    with pytest.raises(InputError, match=r"standard input: .* closed"):
        mwcc.read("-")


def test_number_lists(tmp_path):
    path = tmp_path / "weights"
    for text in ("1\n2.5 # two\n3", "1, 2.5, 3", "1,2.5,3", "[1,2.5,\n3]", '"1","2.5","3",,\n,,'):
        path.write_text(text)
        assert read_numbers(path) == [1, 2.5, 3]
    refusals = {
        "2,5": "'2,5' may be one number or two",
        '"1,200"': ".* may be one number or two",
        "#DIV/0!": "'#DIV/0!' is not a number",
        "2 #N/A": "'#N/A' is not a number",
        "2;;3": "a cell is empty",
        ",2": "a cell is empty",
    }
    for text, cause in refusals.items():
        path.write_text(f"1\n{text}\n")
        with pytest.raises(InputError, match=f"line 2: {cause}"):
            read_numbers(path)


JUNK = [
    *["", "\n", " ", "nan", "inf", "-inf", "1e999", "1e308", "-", "+", "0", "-1", "9" * 30, "é"],
    *["$", "*", ":", "<=", "=", "[", "\\", "a", "n", "N", "FR", "RHS", "RANGES", "'MARKER'"],
    *["\nEnd\n", "\nENDATA\n", "\nBounds\n", "\nROWS\n", "\nBinary\n", "\x0c", "\x1c", "٣", "İ"],
]


@pytest.mark.filterwarnings("ignore::mwcc.InputWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", NAMES)
def test_damage_gives_a_problem_or_a_refusal(read, name, rounds=300):
    generator, outcomes = random.Random(name), set()
    for _ in range(rounds):
        words = text_of(name).replace("\n", " \n ").split(" ")
        for _ in range(generator.randint(1, 3)):
            start = generator.randrange(len(words))
            end = start + generator.choice([0, 1, 1, 1, 9])
            words[start:end] = [generator.choice(generator.choice([JUNK, words]))]
        try:
            read(" ".join(words).replace(" \n ", "\n"), name, relax=True)
            outcomes.add("read")
        except InputError as error:
            assert name in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
