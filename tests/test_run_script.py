"""./run on a machine without SWI-Prolog, with stand-ins for the system's tools."""

import shutil
import subprocess
from pathlib import Path

import pytest

RUN = Path(__file__).parents[1] / "run"


@pytest.fixture
def run_with(tmp_path):
    def run(**tools):
        for name in "dirname", "env":
            (tmp_path / name).symlink_to(shutil.which(name))
        for name, script in tools.items():
            tool = tmp_path / name.replace("_", "-")
            tool.write_text(f"#!/bin/sh\n{script}\n")
            tool.chmod(0o755)
        command = [shutil.which("bash"), RUN, "settings"]
        return subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)

    return run


def test_without_the_right_to_install_it_prints_the_command(run_with):
    result = run_with(id="echo 1000", apt_get="echo called")
    assert (result.returncode, result.stdout) == (70, "")
    assert "sudo apt-get install swi-prolog-nox" in result.stderr and "called" not in result.stderr


@pytest.mark.parametrize(("tool", "package"), [("apt_get", "swi-prolog-nox"), ("brew", "swi-prolog")])
def test_it_says_what_it_installs_and_stops_if_that_fails(run_with, tool, package):
    result = run_with(id="echo 0", **{tool: 'echo "asked to $*"; exit 1'})
    assert (result.returncode, result.stdout) == (70, "")
    assert "installing SWI-Prolog" in result.stderr
    assert any(line.startswith("asked to install") and package in line for line in result.stderr.splitlines())
