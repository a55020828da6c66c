"""Finds the machine's C compiler, or else builds with the one in the package `ziglang`."""

import filecmp
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from setuptools.command.build_ext import build_ext

ON_WINDOWS = os.name == "nt"
FLAGS = ["-O2", "-g0", "-w", "-ffp-contract=off"]
"""Fused multiply-adds would make the answers depend on the processor."""


def has_c_compiler() -> bool:
    """On macOS `cc` always exists, but without the developer tools it only offers to fetch them."""
    if ON_WINDOWS:
        folder = Path(os.environ.get("PROGRAMFILES(X86)", ""), "Microsoft Visual Studio")
        return shutil.which("cl") is not None or folder.exists()
    command = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    try:
        return subprocess.run([*command, "--version"], capture_output=True).returncode == 0
    except OSError:
        return False


class BuildKernels(build_ext):
    """Compiles the kernels on all cores, and only those whose C has changed."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = os.cpu_count()

    def build_extension(self, extension: Any) -> None:
        if not has_c_compiler():
            self._build_with_zig(extension)
            return
        if self.compiler.compiler_type != "msvc":
            extension.extra_compile_args = FLAGS
        super().build_extension(extension)

    def copy_file(self, source: Any, target: Any, *_: Any, **__: Any) -> tuple[Any, bool]:
        """By content, not by age, since checked and fast builds take turns in the source tree.
        A running program keeps the file that it has loaded."""
        if os.path.exists(target) and filecmp.cmp(source, target, shallow=False):
            return target, False
        os.replace(shutil.copy(source, f"{target}.new"), target)
        return target, True

    def _build_with_zig(self, extension: Any) -> None:
        (source,) = map(Path, extension.sources)
        target = Path(self.get_ext_fullpath(extension.name))
        if target.exists() and target.stat().st_mtime >= source.stat().st_mtime:
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        includes = [f"-I{folder}" for folder in self.include_dirs]
        options = ["-shared", "-fPIC", "-fwrapv", "-DNDEBUG", "-mcpu=baseline", *FLAGS, *includes]
        command = [sys.executable, "-m", "ziglang", "cc", *options, str(source), *self._linking()]
        subprocess.run([*command, "-o", str(target)], check=True)

    def _linking(self) -> list[str]:
        """How the module is to find Python's own functions."""
        if ON_WINDOWS:
            version = sysconfig.get_config_var("py_version_nodot")
            return [*(f"-L{folder}" for folder in self.library_dirs), f"-lpython{version}"]
        return ["-undefined", "dynamic_lookup"] if sys.platform == "darwin" else []
