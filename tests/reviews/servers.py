"""PostgreSQL, nginx and app servers of the tests' own, all on loopback."""

import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from tests.browser import driver

GUIDE = driver.ROOT / "docs" / "hosting.md"


def from_guide(language):
    """The hosting guide's one block of code in this language."""
    (block,) = re.findall(rf"```{language}\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)
    return block


def program(name):
    folders = [os.environ["PATH"], "/usr/sbin", *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    if found := shutil.which(name, path=os.pathsep.join(folders)):
        return found
    return (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not installed.")


@contextmanager
def listening(command, port, stop=None, **options):
    process = subprocess.Popen(command, **options)
    try:
        _await(lambda: socket.create_connection(("127.0.0.1", port)).close(), OSError, process)
        yield process
    finally:
        process.send_signal(stop) if stop else process.kill()
        process.wait()


def _await(attempt, failure, process):
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline and process.poll() is None:
        try:
            return attempt()
        except failure:
            time.sleep(0.05)
    raise RuntimeError(f"{process.args[0]} did not start.")


@contextmanager
def postgresql():
    """Yields a function that makes an empty database and returns its URL."""
    initdb, postgres, port = program("initdb"), program("postgres"), driver.free_port()
    # PostgreSQL refuses to run as root, and pytest's own folders are closed to other users.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        setup = [initdb, "-D", folder, "-U", "tests", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"]
        subprocess.run(setup, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        command = [postgres, "-D", folder, "-h", "127.0.0.1", "-p", str(port), "-k", "", "-F"]
        start = f"postgresql://tests@127.0.0.1:{port}"
        with listening(command, port, signal.SIGINT, user=user, cwd=folder, stderr=subprocess.DEVNULL) as process:
            admin = _await(lambda: psycopg.connect(f"{start}/postgres", autocommit=True), psycopg.Error, process)

            def new_database():
                name = f"reviews_{secrets.token_hex(4)}"
                admin.execute(f"CREATE DATABASE {name}")
                return f"{start}/{name}"

            with admin:
                yield new_database


@contextmanager
def app(port, *flags, **environment):
    command = [*driver.FROM_CHECKOUT, str(port), "--server.headless", "true", "--server.fileWatcherType", "none"]
    with listening([*command, *flags], port, cwd=driver.ROOT, env={**os.environ, **environment}):
        yield f"http://127.0.0.1:{port}"


@contextmanager
def nginx(port, app_port, folder):
    """The guide's block, with every limit at nginx's default."""
    location = re.sub(r"client_max_body_size.*", "", from_guide("nginx")).replace("8501", str(app_port))
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log access.log; {' '.join(f'{kind}_temp_path {kind};' for kind in kinds)}\n"
        f"server {{ listen 127.0.0.1:{port}; {location} }} }}"
    )
    with listening([program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "error.log"], port):
        yield
