import pytest


@pytest.fixture
def endless() -> list[str]:
    """Cyclic-12, whose basis takes days."""
    names = [f"x{k}" for k in range(12)]
    twice = names * 2
    sums = [" + ".join("*".join(twice[k : k + n]) for k in range(12)) for n in range(1, 12)]
    return [*sums, "*".join(names) + " - 1"]
