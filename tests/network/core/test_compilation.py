"""The kernel cache never runs stale code, and its troubles cost a compilation and no more."""

import ast
import importlib
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import pytest
from numba.experimental import jitclass

import mwcc
from mwcc.network.core import sources
from mwcc.network.core.compilation import inlined

from ...test_imports import modules, python

DECORATORS = "from mwcc.network.core.compilation import inlined, kernel\n"
FILES = {
    "__init__": "",
    "constants": "STEP = 1\n",
    "unrelated": "OTHER = 1\n",
    "helper": DECORATORS + "from . import constants\n@inlined\ndef more(x):\n"
    "    return x + constants.STEP\n",
    "main": DECORATORS + "from .helper import (\n    more,\n)\n@kernel\ndef twice(x):\n"
    "    return 2 * more(x)\n@kernel\ndef first(pair):\n    return pair.a\n",
    "pairs": "from collections import namedtuple\nPair = namedtuple('Pair', 'a b')\n",
}


class Toy:
    """A small package of kernels, which can be edited and imported afresh."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, text in FILES.items():
            (folder / f"{name}.py").write_text(text)

    def edit(self, name, old, new):
        (self.folder / f"{name}.py").write_text(FILES[name].replace(old, new))

    def forget(self):
        for name in FILES:
            sys.modules.pop(f"toy.{name}", None)
            sources._sources.pop(self.folder / f"{name}.py", None)
        sys.modules.pop("toy", None)

    def load(self):
        self.forget()
        return importlib.import_module("toy.main")

    def run(self):
        """The kernel's answer, and whether it came from the cache."""
        twice = self.load().twice
        return twice(10), bool(twice.stats.cache_hits)

    def cached(self):
        return list(self.folder.parent.glob("cache/*/*"))


@pytest.fixture
def toy(tmp_path, monkeypatch):
    toy = Toy(tmp_path / "toy")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    numba.config.reload_config()
    yield toy
    toy.forget()
    monkeypatch.undo()
    numba.config.reload_config()


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("main", "2 *", "3 *"), (33, False)),
        (("helper", "x +", "x -"), (18, False)),
        (("constants", "1", "5"), (30, False)),
        (("unrelated", "1", "5"), (22, True)),
    ],
)
def test_an_edit_renews_the_kernels_that_depend_on_it(toy, edit, expected):
    assert toy.run() == (22, False)
    toy.edit(*edit)
    assert toy.run() == expected and len(toy.cached()) == 1


def test_an_edit_after_the_import_does_not_label_old_code_as_new(toy):
    twice = toy.load().twice
    toy.edit("constants", "1", "5")
    assert twice(10) == 22 and toy.run() == (30, False)


def test_the_fields_of_an_argument_count(toy):
    def first():
        return toy.load().first(importlib.import_module("toy.pairs").Pair(1, 2))

    assert first() == 1
    toy.edit("pairs", "a b", "b a")
    assert first() == 2


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-99], lambda data: data[:999] + b"rot" + data[1002:]],
    ids=["emptied", "cut", "altered"],
)
def test_a_damaged_file_is_replaced(toy, damage):
    toy.run()
    (path,) = toy.cached()
    path.write_bytes(damage(path.read_bytes()))
    assert [toy.run(), toy.run()] == [(22, False), (22, True)]


def test_a_file_that_cannot_be_read_or_written_costs_a_compilation(toy):
    toy.run()
    (path,) = toy.cached()
    path.unlink()
    path.mkdir()
    assert toy.run() == (22, False) and toy.cached() == [path]


def test_no_folder_for_the_cache_costs_a_compilation(toy, monkeypatch):
    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])
    assert [toy.run(), toy.run()] == [(22, False)] * 2


def test_two_processes_compile_at_once(toy):
    def call(number):
        code = f"import sys; sys.path.append({str(toy.folder.parent)!r}); import toy.main"
        return python(f"{code}; print(toy.main.twice({number}))").stdout

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(call, [1, 0.25])) == ["4\n", "2.5\n"]
    twice = toy.load().twice
    assert (twice(1), twice(0.25)) == (4, 2.5) and not twice.stats.cache_misses


def test_two_threads_compile_at_once(toy):
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(toy.load().twice, [1, 0.25, 2, 0.5])) == [4, 2.5, 6, 3]


def test_the_package_imports_itself_only_in_the_form_that_is_followed():
    for parts, nodes in modules().items():
        relative = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.level]
        text = Path(mwcc.__file__).parent.joinpath(*parts).read_text(encoding="utf-8")
        assert len(sources._IMPORT.findall(text)) == len(relative), parts
        names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        names += [
            each.name for node in nodes if isinstance(node, ast.Import) for each in node.names
        ]
        assert not any(name and name.split(".")[0] == "mwcc" for name in names), parts


def test_other_numba_code_compiles_in_silence(caplog):
    mwcc.solve(mwcc.Network([0], [1], 3, supply=[1, -1]))
    caplog.clear()

    @jitclass([("n", numba.int64)])
    class Counter:
        def __init__(self, n):
            self.n = n

    assert Counter(3).n == 3 and not caplog.records
    listeners = [each for kind in numba.core.event._registered.values() for each in kind]
    assert not any(type(each).__module__.startswith("mwcc") for each in listeners)


def test_a_helper_is_compiled_once_whatever_constants_it_gets():
    @inlined
    def plus(one, other):
        return one + other

    @numba.njit
    def caller(number):
        return plus(number, 1) * plus(2, number) * plus(number, number)

    assert caller(3) == 4 * 5 * 6
    assert len(plus.signatures) == 1
