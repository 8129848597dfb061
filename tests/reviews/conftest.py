import pytest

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
