from datetime import UTC, datetime

import pytest

from reliscope.reviews.store import Store
from reliscope.ui.review import share_page
from tests.reviews import servers


@pytest.fixture(scope="session")
def new_postgresql_database():
    with servers.postgresql() as make:
        yield make


@pytest.fixture(autouse=True)
def store_file(tmp_path, monkeypatch):
    """Where the app keeps its store in these tests, away from the user's own data folder."""
    file = tmp_path / "store" / "reviews.sqlite3"
    monkeypatch.setenv("RELISCOPE_DATABASE_URL", f"sqlite:///{file}")
    return file


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, store_file):
    """Of an empty database."""
    return (
        f"sqlite:///{store_file}" if request.param == "sqlite" else request.getfixturevalue("new_postgresql_database")()
    )


class Clock:
    def __init__(self):
        self.now = datetime(2027, 5, 3, 9, 0, tzinfo=UTC)

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def store(url, clock):
    return Store(url, clock)


@pytest.fixture
def reported(monkeypatch):
    """The comments that the page last handed to the report."""
    comments = []
    monkeypatch.setattr(share_page, "report_panel", lambda given: comments.__setitem__(slice(None), given))
    return comments
