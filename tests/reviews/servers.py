"""PostgreSQL, nginx and app servers of the tests' own, all on loopback."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import NullPool, create_engine, make_url, select

from reliscope.reviews import schema, tokens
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
def listening(command, port, **options):
    process = subprocess.Popen(command, **options)
    try:
        _await_port(port, process)
        yield process
    finally:
        process.kill()
        process.wait()


def _await_port(port, process):
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline and process.poll() is None:
        try:
            return socket.create_connection(("127.0.0.1", port)).close()
        except OSError:
            time.sleep(0.05)
    raise RuntimeError(f"{process.args[0]} did not start.")


@contextmanager
def postgresql():
    """Yields a function that makes an empty database and returns its URL."""
    initdb, pg_ctl, port = program("initdb"), program("pg_ctl"), driver.free_port()
    # PostgreSQL refuses to run as root or as an administrator. On Windows, pg_ctl gives up those rights itself.
    user = "nobody" if os.name == "posix" and os.geteuid() == 0 else None
    # The folders of pytest and tempfile are closed to other users.
    folder = Path(tempfile.gettempdir(), f"reliscope-postgresql-{secrets.token_hex(8)}")
    folder.mkdir()

    def run(*command):
        subprocess.run([*command, "-D", folder], user=user, cwd=folder.parent, check=True, stdout=subprocess.DEVNULL)

    with ExitStack() as cleanup:
        cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
        if user:
            shutil.chown(folder, user)
        run(initdb, "-U", "tests", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        with (folder / "postgresql.conf").open("a", encoding="utf-8") as settings:
            settings.write(f"listen_addresses = '127.0.0.1'\nport = {port}\n")
            settings.write("unix_socket_directories = ''\nfsync = off\n")
        run(pg_ctl, "start", "--wait", "--log", folder / "server.log")
        cleanup.callback(run, pg_ctl, "stop", "--wait", "--mode", "fast")
        start = f"postgresql://tests@127.0.0.1:{port}"
        admin = cleanup.enter_context(psycopg.connect(f"{start}/postgres", autocommit=True))

        def new_database(encoding="UTF8"):
            name = f"reviews_{secrets.token_hex(4)}"
            admin.execute(f"CREATE DATABASE {name} ENCODING {encoding} TEMPLATE template0")
            return f"{start}/{name}"

        yield new_database


@contextmanager
def pooled(url):
    """The same database behind PgBouncer, whose one connection all transactions share."""
    target, port = make_url(url), driver.free_port()
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).chmod(0o755)
        (folder / "pool.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={target.port} user=tests\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 1\n"
        )
        user = "nobody" if os.name == "posix" and os.geteuid() == 0 else None
        with listening([program("pgbouncer"), "--quiet", folder / "pool.ini"], port, user=user):
            yield target.set(port=port).render_as_string()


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


@contextmanager
def connected(url):
    with create_engine(url.replace("postgresql:", "postgresql+psycopg:"), poolclass=NullPool).begin() as connection:
        yield connection


def dumped(url):
    with connected(url) as connection:
        return [row for table in schema.METADATA.sorted_tables for row in connection.execute(select(table))]


# Stops for good after one statement, with its transaction open. The notes outgrow SQLite's cache and so reach the file.
STALLING_SERVER = """
import random, sys
from sqlalchemy import Engine, event
from engine.project import Project
from reliscope.reviews.store import Store

@event.listens_for(Engine, "after_cursor_execute")
def stall(connection, cursor, statement, *rest):
    if sys.argv[2] in statement:
        print("stalled", flush=True)
        sys.stdin.read()

Store(sys.argv[1]).share(Project(notes=random.randbytes(2_500_000).hex()), sys.argv[3])
"""


def kill_a_server_after(statement, url):
    command = [sys.executable, "-c", STALLING_SERVER, url, statement, tokens.new_key()]
    with subprocess.Popen(command, cwd=driver.ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdout.readline().strip() == b"stalled"
        server.kill()
