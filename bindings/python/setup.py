"""Compiles libl2rdh and libl2rdh-trace into the package, and copies them into an sdist."""

from __future__ import annotations

import copy
import os
import runpy
import shlex
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

# Build front ends keep this folder off the module path.
extension = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("extension.py"))))


def library_flags(kind: str, fallback: list[str]) -> list[str]:
    """Asks pkg-config about libarchive and zlib, which a module system may keep anywhere."""
    command = [os.environ.get("PKG_CONFIG", "pkg-config"), kind, "libarchive", "zlib"]
    try:
        return shlex.split(subprocess.check_output(command, text=True))
    except (OSError, subprocess.CalledProcessError):
        return fallback


def compile_flags() -> list[str]:
    """Gives the flags of the C build. They follow CFLAGS, so they must not undo its -O."""
    chosen = any(flag.startswith("-O") for flag in os.environ.get("CFLAGS", "").split())
    return ["-std=c11", "-fvisibility=hidden", "-ffp-contract=off", "-D_XOPEN_SOURCE=700",
            "-D_FILE_OFFSET_BITS=64", "-DL2RDH_API=", *([] if chosen else ["-O2"]),
            *library_flags("--cflags", [])]


class BuildExtension(build_ext):
    """Names the sources only now, since setuptools refuses to list files outside this folder."""

    def build_extension(self, ext: Extension) -> None:
        self.mkpath(self.build_temp)
        glue = os.path.join(self.build_temp, "native.c")
        extension.write_glue(glue)
        # A copy, or the list of the package's files would get these paths after all.
        ext = copy.copy(ext)
        ext.sources = [glue, *map(str, extension.files(".c"))]
        ext.depends = [str(path) for path in extension.files(".h")]
        ext.include_dirs = [str(extension.ROOT / folder) for folder in extension.FOLDERS]
        ext.extra_compile_args = compile_flags()
        ext.extra_link_args = [*library_flags("--libs", ["-larchive", "-lz"]), "-lm", "-pthread"]
        super().build_extension(ext)


class SourceDistribution(sdist):
    """Adds the C sources, and the licence as a file in place of the checkout's link."""

    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, [name for name in files if name != "LICENSE"])
        shutil.copyfile("LICENSE", Path(base_dir, "LICENSE"))
        for source in extension.files(".[ch]"):
            target = Path(base_dir, extension.BUNDLE, source.relative_to(extension.ROOT))
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)


setup(
    version=extension.version(),
    package_dir={"": "src"},
    packages=["l2rdh"],
    package_data={"l2rdh": ["py.typed", "*.pyi"]},
    ext_modules=[Extension(extension.MODULE, sources=[])],
    cmdclass={"build_ext": BuildExtension, "sdist": SourceDistribution},
)
