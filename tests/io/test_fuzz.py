"""Seeded random and damaged files, against plain Python's reading of them."""

import math
import random
import re
import warnings

import numpy as np
import pytest

import mwcc
from mwcc.io.dimacs import reader as dimacs
from mwcc.io.mps import reader as mps

MPS = """NAME fuzz
ROWS
 N cost
 L cap
 G need
 E even
 L é?
COLUMNS
 x cost 1.5 cap 2
 x need -3e-2
 M 'MARKER' 'INTORG'
 y cost -1 even .25
 u cap 1
 M 'MARKER' 'INTEND'
 z é? 7. cap 0.1
              need 4
 w even 12345678901234567
RHS
 B cap 10 need -1
 B even 2 cost 3
 B é? 1e30
RANGES
 R cap 4
 R even -2 need 1
BOUNDS
 UP S x 4
 LO S x -1
 BV S y
 MI S z
 UP S z 1e30
 FX S w 2.5
ENDATA
"""
MIN = "c x\np min 4 4\nn 1 3\nn 4 -3\na 1 2 0 4 1\na 1 3 1 inf -2.5\nc\na 2 4 0 9 7\na 3 4 0 2 0\n"
MAX = "p max 3 3\nn 1 s\nn 3 t\na 1 2 5\na 2 3 4\na 1 3 1\n"
ASN = "p asn 4 3\nn 1\nn 2\na 1 3 5\na 2 3 4\na 2 4 -1\n"
WORDS = """0 -0 +1 2 3 -1 . - 1. 1e 1e5 1D2 1e20 1e999 inf -Infinity nan 1_0 0x1 1,5 1.2.3 ٣ 😀 ?
* $ $a ' 9007199254740993 a A n c p N E e UP up LI UI PL FR BV SC RHS ROWS COLUMNS BOUNDS NAME
CSECTION LAZYCONS S B x cap"""
BLANKS = ["", " ", " " * 14, "\t", "\n", "\x0c", "\x1f", "\x01", "\u2003"]


def mutated(text, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        pattern = rng.choice([r"\S+", r"\S+(?=\n)", r" \S+", r"\s", r".*\n", r".*\n", "."])
        pieces = list(re.finditer(pattern, text))
        piece, other = rng.choice(pieces), rng.choice(pieces)[0]
        word, blank = rng.choice(WORDS.split()), rng.choice(BLANKS)
        new = rng.choice(["", word, word, blank, other, piece[0] + other, f"{piece[0]} {word}"])
        text = text[: piece.start()] + new + text[piece.end() :]
    return text


def outcome(read, text, **keywords):
    """The refusal, or else the problem to the last bit, with its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            problem = read(text, **keywords)
        except mwcc.InputError as error:
            return str(error)
    if isinstance(problem, mwcc.Network):
        parts = [problem.tail, problem.head, problem.cost, problem.capacity, problem.supply]
        rest = [problem.node_names]
    else:
        parts = [problem.c, problem.row_lower, problem.row_upper, problem.upper, problem.A.data]
        parts += [problem.A.indices, problem.A.indptr]
        rest = [problem.row_names, problem.column_names, problem.offset, problem.maximize]
    numbers = repr([part.tolist() for part in (*parts, problem.lower)])
    return numbers, rest, [str(each.message) for each in caught]


class PlainLines(list):
    """`Lines` in plain Python, whose loops leave every line to the reader."""

    def __init__(self, text):
        super().__init__(text.split("\n"))

    def after(self, count):
        return self[count:]

    def initials(self):
        return np.array([ord(line.lstrip().lower()[:1] or "\0") for line in self])

    def read_table(self, line, *_):
        return line

    read_rows = read_entries = read_vector = read_bounds = read_table


@pytest.mark.parametrize(
    ("text", "format", "count"),
    [(MPS, "mps", 1000), (MIN, "min", 400), (MAX, "max", 300), (ASN, "asn", 300)],
    ids=["mps", "min", "max", "asn"],
)
def test_damaged_files_read_as_without_the_compiled_loops(read, monkeypatch, text, format, count):
    rng = random.Random(format)
    texts = [text, *(mutated(text, rng) for _ in range(count))]
    outcomes = [outcome(read, each, format=format, relax=True) for each in texts]
    assert count / 20 < sum(not isinstance(each, str) for each in outcomes) < count
    monkeypatch.setattr(mps, "Lines", PlainLines)
    monkeypatch.setattr(dimacs, "Lines", PlainLines)
    for each, found in zip(texts, outcomes, strict=True):
        assert found == outcome(read, each, format=format, relax=True), each


def test_numbers_are_those_of_float_in_more_lines_than_one_call_reads(read):
    rng = random.Random(0)
    words = ["-0.", "5e-324", "2.2250738585072011e-308", "9007199254740993.0", "0." + "3" * 400]
    while len(words) < 70_000:
        digits = str(rng.randrange(10**20)).zfill(20)[: rng.randint(1, 20)]
        cut, sign = rng.randint(0, len(digits)), rng.choice(["", "", "-", "+"])
        exponent = rng.choice(["", "", f"E{rng.randint(-30, 30)}"])
        words.append(f"{sign}{digits[:cut]}.{digits[cut:]}{exponent}")
    expected = [float(word).hex() for word in words]
    arcs = "".join(f"a 1 2 0 inf {word}\n" for word in words)
    network = read(f"p min 2 {len(words)}\n{arcs}")
    assert [cost.hex() for cost in network.cost.tolist()] == expected
    assert set(network.capacity) == {math.inf}
    entries = "".join(f" x{column} cost {word}\n" for column, word in enumerate(words))
    lp = read(f"ROWS\n N cost\nCOLUMNS\n{entries}ENDATA")
    assert lp.c.tolist() == list(map(float, words))
