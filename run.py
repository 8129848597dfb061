"""Sets Reliscope up in .venv, then starts it or tests it. Needs only Python 3.11 or newer.

python run.py [--port N]     start the app; any `reliscope` arguments work
python run.py test [ARGS]    run the tests; ARGS go to pytest, and -m "not browser" needs no browser
python run.py setup          only install what the next three need
python run.py lint           run ruff, mypy and import-linter
python run.py wheel          build a wheel, install it elsewhere, and try it in a browser
"""

import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
# The headless shell comes first: it has no windows to draw, so it installs and runs faster.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
# Other programs that the tests use, with their Debian packages.
TEST_PROGRAMS = {"scram": "scram", "nginx": "nginx-light", "pg_createcluster": "postgresql", "pgbouncer": "pgbouncer"}
# Whole files go to the workers, in the order that tests/conftest.py gives them.
IN_PARALLEL = ("-n", "auto", "--dist", "loadfile", "--no-loadscope-reorder")


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036  This script is what tells the user.
        sys.exit("Reliscope needs Python 3.11 or newer.")
    if sysconfig.get_platform() in ("win-arm64", "win32"):
        sys.exit("Reliscope needs the x64 build of Python on Windows, which also runs on ARM. Install that one.")
    task = arguments[0] if arguments else ""
    # An editable install is not enough: macOS hides its .pth file in iCloud's folders, and Python then skips it.
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, (str(ROOT), os.environ.get("PYTHONPATH"))))
    if task in ("setup", "test", "wheel"):
        install_for_tests(with_browser=not any("not browser" in argument for argument in arguments))
        # The tests start many processes, and each would compile the same sources again.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    else:
        install(for_development=task == "lint")
    if task == "test":
        run(PYTHON, "-m", "pytest", *IN_PARALLEL, *arguments[1:])
    elif task == "wheel":
        run(PYTHON, "-m", "pytest", "tests/browser/installed_check.py")
    elif task == "lint":
        run(PYTHON, "-m", "ruff", "check")
        run(PYTHON, "-m", "ruff", "format", "--check")
        run(PYTHON, "-m", "mypy")
        run(SCRIPTS / "lint-imports")
    elif task != "setup":
        # Without -P, an engine.py in the working folder would replace ours.
        run(PYTHON, "-P", "-m", "reliscope", *arguments, folder=Path.cwd())


def install(for_development: bool) -> None:
    """Installs only when the dependencies have changed since the last time."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    fingerprint = hashlib.sha256(wanted + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / ("development.stamp" if for_development else "app.stamp")
    if stamp.exists() and stamp.read_text() == fingerprint:
        return
    print("Setting up .venv. The first time can take a few minutes.", file=sys.stderr, flush=True)
    if not any(SCRIPTS.glob("pip*")):
        # On Debian without python3-venv, this exits and names the package to install.
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    # If this fails, pip does the work below.
    subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "--only-binary", ":all:", "uv<1"], cwd=ROOT)
    install_packages(PYTHON, "--compile", *packages_for(ROOT, for_development))
    for written in {stamp, ENVIRONMENT / "app.stamp"}:
        written.write_text(fingerprint)


def packages_for(root: Path, for_development: bool) -> list[str]:
    """The editable install adds the `reliscope` command. Python 3.11 on Windows misreads its .pth file beyond ASCII."""
    import tomllib  # After the check of Python's version.

    if str(root).isascii():
        return ["--editable", ".[dev]" if for_development else "."]
    extras = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]["optional-dependencies"]
    return ["--requirement", "requirements.txt", *(extras["dev"] if for_development else ())]


def install_packages(python: Path, *arguments: str | Path, installer: Path = PYTHON) -> None:
    """Installs for `python` with the uv that `installer` has, which is several times faster, or else with its pip."""
    with_uv: list[str | Path] = [installer, "-m", "uv", "pip", "install", "--quiet", "--python", python, *arguments]
    if not can_use_uv(installer) or subprocess.call(with_uv, cwd=ROOT):
        print("Installing with pip.", file=sys.stderr, flush=True)
        run(installer, "-m", "pip", "--python", python, "install", "--quiet", *arguments)


def can_use_uv(python: Path) -> bool:
    """uv does not read pip's settings, so it would bypass an index that they put in the place of PyPI."""
    settings = subprocess.run([python, "-m", "pip", "config", "list"], cwd=ROOT, capture_output=True).stdout
    has_own_index = b".index-url=" in settings or b".no-index=" in settings
    return not has_own_index and any(python.parent.glob("uv*"))


def installed_program(name: str) -> str | None:
    """Debian keeps servers in /usr/sbin, which only root has on the path."""
    return shutil.which(name) or shutil.which(name, path="/usr/sbin")


def installed_browser() -> str | None:
    return os.environ.get("RELISCOPE_CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)


def install_for_tests(with_browser: bool) -> None:
    """Debian's packages when root; otherwise Playwright's own Chromium, and the tests that need the rest skip."""
    lacks_browser = with_browser and not installed_browser()
    missing = [package for name, package in TEST_PROGRAMS.items() if not installed_program(name)]
    if lacks_browser:
        missing += ["chromium-headless-shell", "fonts-dejavu-core"]
    if missing and is_root_on_debian():
        with ThreadPoolExecutor() as beside:
            packages = beside.submit(install_debian_packages, missing)
            install(for_development=True)
            packages.result()
        return
    install(for_development=True)
    if lacks_browser:
        run(PYTHON, "-m", "playwright", "install", "--only-shell", "chromium")


def install_debian_packages(names: list[str]) -> None:
    os.environ["DEBIAN_FRONTEND"] = "noninteractive"
    run("apt-get", "update", "-qq")
    run("apt-get", "install", "-y", "-qq", "--no-install-recommends", *names)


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
