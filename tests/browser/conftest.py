import pytest

from tests.browser import driver


@pytest.fixture(scope="session")
def browser():
    with driver.chromium() as instance:
        yield instance


@pytest.fixture(scope="session")
def address():
    with driver.server() as running:
        yield running


@pytest.fixture
def visitor(browser, address):
    person = driver.Visitor(browser, address)
    yield person
    crashes = person.page.get_by_test_id("stException").count()
    person.context.close()
    assert not crashes
    assert not person.outside_requests
