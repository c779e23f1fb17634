"""The build step for the C++ extensions. pyproject.toml names it; the product never imports it."""

import os
import runpy
from pathlib import Path

import pybind11
from setuptools import Extension
from setuptools.command.build_ext import build_ext

SHARED_HEADERS = [
    Path("nagio/native/system.hpp"),
    Path("nagio/native/editor/interface.hpp"),
    *Path("nagio/native/numbers").glob("*.hpp"),
]
SYSTEM = "nagio/support/system.py"  # which cannot be imported before the package is installed
RUNTIME = "nagio.native._runtime"
MSVC_FLAGS = ["/std:c++17", "/O2", "/EHsc", "/bigobj", "/utf-8"]
UNIX_FLAGS = ["-std=c++17", "-O3", "-g0", "-fvisibility=hidden", "-pthread"]
OLDEST_MACOS = "-mmacosx-version-min=11.0"  # some Pythons ask for one that lacks parts of C++17


class BuildExtensions(build_ext):
    """Adds what pyproject.toml cannot say: the headers, and each compiler's own flags."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or len(self.extensions)
        for extension in self.extensions:
            headers = [*Path(extension.sources[0]).parent.rglob("*.hpp"), *SHARED_HEADERS]
            extension.depends = sorted(header.as_posix() for header in headers)

    def build_extension(self, ext: Extension) -> None:
        if ext.name == RUNTIME and not runpy.run_path(SYSTEM)["can_attach"]():
            return
        ext.include_dirs.append(pybind11.get_include())
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args += MSVC_FLAGS
        else:
            ext.extra_compile_args += UNIX_FLAGS
            ext.extra_link_args.append("-pthread")
            if self.plat_name.startswith("macosx") and "MACOSX_DEPLOYMENT_TARGET" not in os.environ:
                ext.extra_compile_args.append(OLDEST_MACOS)
        super().build_extension(ext)
