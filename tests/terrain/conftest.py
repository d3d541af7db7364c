import pytest


@pytest.fixture(autouse=True)
def _no_scores(without_cross_validation):
    """No test here reads them."""
