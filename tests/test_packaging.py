"""The wheel holds everything, and works away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
INSTALLED_AS = {"engine": "slotwise", "prolog": "slotwise/prolog", "models": "slotwise/models"}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy, because building leaves files behind."""
    copy = tmp_path_factory.mktemp("source")
    for folder in INSTALLED_AS:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, copy)
    return copy


@pytest.fixture(scope="module")
def wheel(source):
    pip("wheel", "--no-build-isolation", "--wheel-dir", source / "dist", source)
    return next((source / "dist").glob("*.whl"))


def pip(verb, *arguments):
    subprocess.run([sys.executable, "-m", "pip", verb, "--quiet", "--no-deps", "--no-index", *arguments], check=True)


def test_the_wheel_holds_every_file_and_nothing_else(source, wheel):
    expected = {
        f"{package}/{path.relative_to(source / folder)}"
        for folder, package in INSTALLED_AS.items()
        for path in (source / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


def test_the_installed_command_solves_an_example(wheel, tmp_path):
    site = tmp_path / "site é"
    pip("install", "--no-compile", "--target", site, wheel)
    # -S keeps the editable install of the checkout out of sight.
    command = [sys.executable, "-S", site / "bin" / "slotwise"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), sysconfig.get_path("purelib")])}

    def run(*arguments):
        return subprocess.run([*command, *arguments], cwd=tmp_path, env=environment, capture_output=True, check=True)

    run("examples", "mine")
    solved = run("solve", "mine/dairy.pl", "--first", "--workers", "1", "--time-limit", "120", "--json", "-")
    assert json.loads(solved.stdout)["batches"]
