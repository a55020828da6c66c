"""Compiles the kernels, which are the files of mwcc that import cython.

With MWCC_BOUNDS_CHECK=1 they check every index, as they do for the tests.
"""

import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

sys.path.insert(0, "build_support")
from compiler import BuildKernels

IS_CHECKED = os.environ.get("MWCC_BOUNDS_CHECK") == "1"
BUILD = "build/checked" if IS_CHECKED else "build/fast"
SHARED = "mwcc._cython"
"""The module with Cython's own code for memory views, which each kernel would otherwise hold."""
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": IS_CHECKED,
    "initializedcheck": IS_CHECKED,
    "wraparound": False,
    "cdivision": True,
    "infer_types": True,
    "binding": False,
    "auto_pickle": False,
    "show_performance_hints": False,
}


def kernels() -> list[Extension]:
    return [
        Extension(".".join(path.with_suffix("").parts), [path.as_posix()])
        for path in sorted(Path("mwcc").rglob("*.py"))
        if re.search(r"^import cython$", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]


def translated(extensions: list[Extension]) -> list[Extension]:
    return cythonize(
        [Extension(SHARED, [f"{BUILD}/mwcc/_cython.c"]), *extensions],
        build_dir=BUILD,
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        nthreads=os.cpu_count() or 1,
        quiet=True,
    )


if __name__ == "__main__":
    Path(BUILD, "mwcc").mkdir(parents=True, exist_ok=True)
    setup(
        ext_modules=translated(kernels()),
        cmdclass={"build_ext": BuildKernels},
        options={"build": {"build_base": BUILD}},
    )
