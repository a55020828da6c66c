"""Every tolerance of the checker and the methods, in one record."""

from dataclasses import dataclass, fields, replace
from numbers import Real

from .arrays import flag
from .errors import InputError

CHECKED = ("feasibility", "optimality", "ceiling", "rounding", "zero")
"""The tolerances by which a certificate is judged."""


@dataclass(frozen=True, kw_only=True)
class Tolerances:
    """Relative to the numbers being compared, unless named absolute. Integer networks use none."""

    feasibility: float = 1e-10
    """A row may miss its bound by this share of the terms that add up to it."""

    optimality: float = 1e-9
    """A reduced cost may have the wrong sign by this share of the terms that add up to it, and
    the duality gap may be this share of the objective's terms."""

    ceiling: float = 1e-6
    """However large the point or the duals, they excuse no error beyond this share of the
    problem's own numbers."""

    rounding: float = 1e-14
    """A difference below this share of its terms is rounding error: neither a cycle nor room."""

    zero: float = 1e-11
    """Entries of a computed vector below this share of its scale are candidates for zero."""

    pivot: float = 1e-7
    """The smallest pivot of a basis exchange, as a share of the entering column."""

    inner: float = 1e-9
    """The primal and dual tolerance given to HiGHS, for problems scaled to be near one."""

    residue: float = 1e-11
    """A tiny number below this share of its expected size may be round-off."""
    data: float = 2e-7
    """The largest error that rounding may have left in a number."""
    absolute_feasibility: float = 0.0
    """A problem counts as feasible if a point misses no row by more than this amount."""
    absolute_optimality: float = 0.0
    """A cost up to this amount does not make a problem unbounded."""
    literal: bool = False
    """Take every number as it stands, which makes the four fields above idle."""

    def __post_init__(self) -> None:
        flag("literal", self.literal)
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name == "literal" or (field.default == 0 and value == 0):
                continue
            if not isinstance(value, Real) or not 0 < float(value) < 1:
                raise InputError(f"tolerance {field.name} must lie between 0 and 1, not {value!r}")

    def no_looser_than_default(self, names: tuple[str, ...] = CHECKED) -> "Tolerances":
        """The methods work to these, so that loosening a tolerance cannot make them fail."""
        if self is DEFAULT_TOLERANCES:
            return self
        looser = [name for name in names if getattr(self, name) > getattr(Tolerances, name)]
        return replace(self, **{n: getattr(Tolerances, n) for n in looser}) if looser else self


DEFAULT_TOLERANCES = Tolerances()


def require_tolerances(value: object) -> None:
    if value is not None and not isinstance(value, Tolerances):
        raise InputError(f"tolerances must be an mwcc.Tolerances, not {value!r}")
