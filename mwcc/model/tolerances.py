"""Every tolerance of the checker and the methods, in one record."""

from dataclasses import dataclass, fields
from numbers import Real

from .errors import InputError


@dataclass(frozen=True, kw_only=True)
class Tolerances:
    """Each is relative to the numbers being compared. Integer networks use none of them."""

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

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not isinstance(value, Real) or not 0 < float(value) < 1:
                raise InputError(f"tolerance {field.name} must lie between 0 and 1, not {value!r}")


def require_tolerances(value: object) -> None:
    if value is not None and not isinstance(value, Tolerances):
        raise InputError(f"tolerances must be an mwcc.Tolerances, not {value!r}")
