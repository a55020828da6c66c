"""Problems, results, errors and the certificate checker. Everything else builds on this."""

from .check.certificate import Report, check_certificate, dual_bound
from .errors import InputError, InputWarning
from .linear_program import LinearProgram
from .network import Network
from .result import Result, Trace
from .solution import Solution, Status
from .tolerances import Tolerances
from .verification import verify

Problem = LinearProgram | Network
