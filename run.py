"""Sets Reliscope up in .venv, then starts it or tests it. Needs only Python 3.11 or newer.

python run.py [--port N]     start the app; any `reliscope` arguments work
python run.py test [ARGS]    run the tests; ARGS go to pytest
python run.py setup          only install what the next three need
python run.py lint           run ruff, mypy and import-linter
python run.py wheel          build a wheel, install it elsewhere, and try it in a browser
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
# Programs that the tests use, with their Debian packages.
TEST_PROGRAMS = {"chromium": "chromium", "scram": "scram", "nginx": "nginx-light", "pg_createcluster": "postgresql"}


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036  This script is what tells the user.
        sys.exit("Reliscope needs Python 3.11 or newer.")
    task = arguments[0] if arguments else ""
    if task in ("setup", "test", "wheel"):
        install_for_tests()
    else:
        install(for_development=task == "lint")
    if task == "test":
        run(PYTHON, "-m", "pytest", *(arguments[1:] or ["-n", "2", "--dist", "loadfile"]))
    elif task == "wheel":
        run(PYTHON, "-m", "pytest", "tests/browser/installed_check.py")
    elif task == "lint":
        run(PYTHON, "-m", "ruff", "check")
        run(PYTHON, "-m", "ruff", "format", "--check")
        run(PYTHON, "-m", "mypy")
        run(SCRIPTS / "lint-imports")
    elif task != "setup":
        run(PYTHON, "-m", "reliscope", *arguments, folder=Path.cwd())


def install(for_development: bool) -> None:
    """Installs only when the dependencies have changed since the last time."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    fingerprint = hashlib.sha256(wanted + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / ("development.stamp" if for_development else "app.stamp")
    if stamp.exists() and stamp.read_text() == fingerprint:
        return
    print("Setting up .venv. The first time takes a few minutes.", file=sys.stderr, flush=True)
    if not any(SCRIPTS.glob("pip*")):
        # On Debian without python3-venv, this exits and names the package to install.
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    run(PYTHON, "-m", "pip", "install", "--quiet", "--editable", ".[dev]" if for_development else ".")
    for written in {stamp, ENVIRONMENT / "app.stamp"}:
        written.write_text(fingerprint)


def install_for_tests() -> None:
    """Debian's packages when root; otherwise Playwright's own Chromium, and the tests that need the rest skip."""
    browser_names = ("chromium", "chromium-browser", "google-chrome")
    has_browser = bool(os.environ.get("RELISCOPE_CHROMIUM")) or any(map(shutil.which, browser_names))
    present = {name: has_browser if name == "chromium" else bool(shutil.which(name)) for name in TEST_PROGRAMS}
    missing = [package for name, package in TEST_PROGRAMS.items() if not present[name]]
    if missing and is_root_on_debian():
        with ThreadPoolExecutor() as beside:
            packages = beside.submit(install_debian_packages, missing)
            install(for_development=True)
            packages.result()
        return
    install(for_development=True)
    if not has_browser:
        run(PYTHON, "-m", "playwright", "install", "chromium")


def install_debian_packages(names: list[str]) -> None:
    os.environ["DEBIAN_FRONTEND"] = "noninteractive"
    run("apt-get", "update", "-qq")
    run("apt-get", "install", "-y", "-qq", "--no-install-recommends", "fonts-dejavu-core", *names)


def is_root_on_debian() -> bool:
    if sys.platform != "linux" or os.geteuid() != 0:
        return False
    # Ubuntu's chromium package is only a pointer to a snap.
    release = Path("/etc/os-release")
    return release.exists() and "ID=debian" in release.read_text().splitlines()


def run(*command: str | Path, folder: Path = ROOT) -> None:
    try:
        status = subprocess.call(command, cwd=folder)
    except KeyboardInterrupt:
        status = 130
    if status:
        sys.exit(status)


if __name__ == "__main__":
    main(sys.argv[1:])
