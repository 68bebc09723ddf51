"""Builds the library with cargo, and puts it into the Python package."""

import os
import re
import subprocess
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCargo(build_ext):
    def get_ext_filename(self, fullname: str) -> str:
        return os.path.join(*fullname.split(".")) + ".so"

    def build_extension(self, ext: Extension) -> None:
        target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
        subprocess.run(
            ["cargo", "build", "--release", "--locked", "--lib", "--target-dir", target], cwd=ROOT, check=True
        )
        destination = Path(self.get_ext_fullpath(ext.name))
        destination.parent.mkdir(parents=True, exist_ok=True)
        self.copy_file(str(target / "release/libnlpml.so"), str(destination))


class WheelForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=re.findall(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[0],
    ext_modules=[Extension("nlpml.libnlpml", sources=[])],
    cmdclass={"build_ext": BuildWithCargo, "bdist_wheel": WheelForAnyPython},
    options={"build": {"build_base": "build/python"}},
)
