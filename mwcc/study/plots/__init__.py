"""Pictures of solves and comparisons. matplotlib is imported when the first is drawn."""

from .files import check_plot_path, save_comparison, save_solve
from .graph import network
from .kilter import kilter
from .polytope import paths
from .profile import performance_profile
from .trace import gap, mu

__all__ = [
    "check_plot_path",
    "gap",
    "kilter",
    "mu",
    "network",
    "paths",
    "performance_profile",
    "save_comparison",
    "save_solve",
]
