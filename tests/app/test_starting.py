"""`run.py` and the command on computers unlike this one."""

import os
import subprocess
import sys
import sysconfig

import pytest
from packaging.requirements import Requirement

import run


def test_the_app_starts_though_python_skips_the_pth_file(tmp_path, monkeypatch):
    def without_site(*command, folder):
        # -S reads no .pth file at all, so the libraries' folder is named here.
        paths = os.pathsep.join([os.environ["PYTHONPATH"], sysconfig.get_path("purelib")])
        done = subprocess.run(
            [sys.executable, "-S", *command[1:]],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": paths},
            capture_output=True,
        )
        printed.append(done.stdout or done.stderr)

    printed = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", "")
    monkeypatch.setattr(run, "install", lambda for_development: None)
    monkeypatch.setattr(run, "run", without_site)
    run.main(["--version"])
    assert printed[0].startswith(b"reliscope ")


def test_a_folder_with_an_accent_gets_no_pth_file(tmp_path):
    (root := tmp_path / "José").mkdir()
    (root / "pyproject.toml").write_bytes((run.ROOT / "pyproject.toml").read_bytes())
    wanted = run.packages_for(root, for_development=True)
    assert wanted[:2] == ["--requirement", "requirements.txt"] and "--editable" not in wanted
    assert any(name.startswith("pytest") for name in wanted)


def test_windows_on_arm_is_told_which_python_to_use(monkeypatch):
    monkeypatch.setattr(run.sysconfig, "get_platform", lambda: "win-arm64")
    with pytest.raises(SystemExit, match="x64 build"):
        run.main([])


def test_an_intel_mac_is_not_asked_for_wheels_that_it_lacks():
    lines = (run.ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    every = [Requirement(line) for line in lines if not line.startswith("#")]

    def names(system, machine):
        place = {"sys_platform": system, "platform_machine": machine}
        return {each.name for each in every if not each.marker or each.marker.evaluate(place)}

    assert names("darwin", "arm64") - names("darwin", "x86_64") == {"numba", "llvmlite"}
    assert names("win32", "AMD64") == names("linux", "x86_64") == names("darwin", "arm64")


@pytest.mark.parametrize(("code_page", "rate"), [("cp1252", "7×10^-4"), ("ascii", "7x10^-4"), ("utf-8", "7×10⁻⁴")])
def test_figures_stay_readable_in_any_code_page(tmp_path, code_page, rate):
    (table := tmp_path / "tools.csv").write_text("Tool,Failure rate\nA,0.0007\n")
    command = [sys.executable, "-m", "reliscope", "profile", table]
    done = subprocess.run(command, cwd=run.ROOT, env={**os.environ, "PYTHONIOENCODING": code_page}, capture_output=True)
    assert rate in done.stdout.decode(code_page) and b"\\u" not in done.stdout
