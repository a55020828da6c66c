"""Problems, results, errors and the certificate checker. Everything else builds on this."""

from .certificate import Report, check_certificate, dual_bound
from .errors import InputError, InputWarning
from .linear_program import LinearProgram
from .network import Network
from .result import Result, Status, Trace
from .tolerances import Tolerances
from .verification import verify

Problem = LinearProgram | Network

__all__ = [
    "InputError",
    "InputWarning",
    "LinearProgram",
    "Network",
    "Problem",
    "Report",
    "Result",
    "Status",
    "Tolerances",
    "Trace",
    "check_certificate",
    "dual_bound",
    "verify",
]
