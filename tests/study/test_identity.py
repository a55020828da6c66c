"""A rule is recognised in a new process, and a changed rule is not."""

import json

import cloudpickle

from mwcc.study.identity import digest, problem_digest

from ..test_imports import python
from .test_compare_long import SQUARE, study

RULES = """
import abc, dataclasses, enum, functools, numpy
NAMES = {"alpha", "beta", "gamma", frozenset({"delta", "epsilon"})}
class Side(enum.Enum):
    LEFT = 101
class Base(abc.ABC):
    @property
    def size(self):
        return 102
@dataclasses.dataclass
class Rule(Base):
    names: object
    def __call__(self, residual):
        return super().size, Side.LEFT, self.names
class Node:
    def __init__(self, name):
        self.name, self.near = name, set()
nodes = [Node(name) for name in "abcdefgh"]
for node in nodes:
    node.near.update(nodes)
def helper(depth=103):
    return helper(depth - 1) if depth in {"one", "two", "three"} else [NAMES for _ in nodes]
def enclosing(values):
    return lambda residual, *, scale=104: (helper(), values)
rules = [Rule({"x", "y", 105}), functools.partial(enclosing(numpy.array([106])), 107)]
"""
CHANGES = [(str(number), "0") for number in range(101, 108)]
CHANGES += [("epsilon", "zeta"), ("depth - 1", "depth + 1"), ("abcdefgh", "abcdefgz")]


def identities(scripts, seed):
    code = f"""
from mwcc.study.variants import variants
for script in {scripts!r}:
    names = dict(__name__="__main__", __file__="study{seed}.py")
    exec(compile(script, names["__file__"], "exec"), names)
    print("-".join(each.identity for each in variants(names["rules"])))
"""
    return python(code, PYTHONHASHSEED=str(seed)).stdout.split()


def test_a_rule_is_known_by_its_code_and_values_alone():
    first, *changed = identities([RULES, *(RULES.replace(*each) for each in CHANGES)], 1)
    assert len({first, *changed}) == 1 + len(CHANGES)
    assert identities([RULES, "# a note\n" + RULES], 2) == [first, first]


def test_a_rule_resumes_from_the_key_of_the_first_release(tmp_path):
    rule, save = eval("lambda residual: None", {"__name__": "__main__"}), tmp_path / "saved"
    rows, _ = study(SQUARE, [rule], reference=False, save=save, time_limit=9.0)
    assert study(SQUARE, [rule], reference=False, save=save, time_limit=9.0) == (rows, [])
    header, entry = map(json.loads, save.read_text().splitlines())
    identity = digest(cloudpickle.dumps(rule), "")
    settings = rows[0]["backend"], "unit", 9.0, None, False
    entry["key"] = digest(problem_digest(SQUARE), identity, *settings)
    save.write_text(f"{json.dumps(header)}\n{json.dumps(entry)}\n")
    assert study(SQUARE, [rule], reference=False, save=save, time_limit=9.0) == (rows, [])
