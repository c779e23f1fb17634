"""The build step for the C++ extensions. pyproject.toml names it; the product never imports it."""

from pathlib import Path

import pybind11
from setuptools import Extension
from setuptools.command.build_ext import build_ext

SHARED_HEADERS = Path("nagio/native/numbers")
MSVC_FLAGS = ["/std:c++17", "/O2", "/EHsc", "/bigobj"]
UNIX_FLAGS = ["-std=c++17", "-O3", "-g0", "-fvisibility=hidden", "-pthread"]


class BuildExtensions(build_ext):
    """Adds what pyproject.toml cannot say: the headers, and each compiler's own flags."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or len(self.extensions)
        for extension in self.extensions:
            folders = Path(extension.sources[0]).parent, SHARED_HEADERS
            headers = (header for folder in folders for header in folder.rglob("*.hpp"))
            extension.depends = sorted(header.as_posix() for header in headers)

    def build_extension(self, ext: Extension) -> None:
        ext.include_dirs.append(pybind11.get_include())
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args += MSVC_FLAGS
        else:
            ext.extra_compile_args += UNIX_FLAGS
            ext.extra_link_args.append("-pthread")
        super().build_extension(ext)
