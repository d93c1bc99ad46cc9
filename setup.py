"""Feeds settings.ini, the tutorials and the prebuilt JupyterLab extension to setuptools."""

from configparser import ConfigParser
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

EXTENSION = Path("js/labextension")


class BuildWithTutorials(build_py):
    """Puts the tutorials, and the pages that they link to, in the wheel, for `lfanb lab --tutorials`."""

    def run(self) -> None:
        super().run()
        for page in [*Path("nbs").rglob("*.ipynb"), *Path("nbs").rglob("*.png")]:
            if ".ipynb_checkpoints" not in page.parts:
                copy = Path(self.build_lib, "lfanb", "assets", page.relative_to("nbs"))
                self.mkpath(str(copy.parent))
                self.copy_file(str(page), str(copy))


settings = ConfigParser()
settings.read("settings.ini", encoding="utf-8")

setup(
    cmdclass={"build_py": BuildWithTutorials},
    description=settings["package"]["description"],
    install_requires=settings["package"]["requirements"].split(),
    extras_require={name: packages.split() for name, packages in settings["extras"].items()},
    data_files=[
        (
            f"share/jupyter/labextensions/lfanb/{path.parent.relative_to(EXTENSION).as_posix()}",
            [path.as_posix()],
        )
        for path in sorted(EXTENSION.rglob("*"))
        if path.is_file()
    ],
)
