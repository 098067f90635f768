import pytest

from gibbs.properties.calling.executables import QUICK_TO_COMPILE


@pytest.fixture(autouse=True)
def unoptimised(monkeypatch):
    """These large programs run at a few points only, so compiling is all their time."""
    monkeypatch.setitem(QUICK_TO_COMPILE, "xla_backend_optimization_level", 0)
