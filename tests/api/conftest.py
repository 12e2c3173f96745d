import pytest

from tests.api.budgets import yearly


@pytest.fixture(scope="session")
def project():
    return yearly()
