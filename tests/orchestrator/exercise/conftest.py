import pytest
from trio.testing import MockClock


@pytest.fixture
def jumping():
    """Time jumps whenever every task waits. Loopback delivers at once, so no message is outrun."""
    return MockClock(autojump_threshold=0.001)
