import gc
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core has a worker of its own

collect_ignore = ["components/pipe.py"]  # importing it adds a sheet to every workbook

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=15, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    if any(isinstance(value, str) and value == "cbc" for value in parameters):
        item.add_marker(pytest.mark.cbc)


def pytest_collection_finish():
    gc.freeze()  # the collector would walk all imported modules again in every test


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("DISTRICT_MODEL_CACHE", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture
def own_registries(monkeypatch):
    """What the test registers is forgotten after it."""
    from district_model.builder import constraints
    from district_model.components import registry
    from district_model.results import details

    registry.component_tables(), constraints.all_constraints(), details.detail_keys()  # loads the program's own
    monkeypatch.setattr(registry, "_TABLES", list(registry._TABLES))
    monkeypatch.setattr(constraints, "_CONSTRAINTS", dict(constraints._CONSTRAINTS))
    monkeypatch.setattr(details, "_KINDS", dict(details._KINDS))


@pytest.fixture
def banded(monkeypatch):
    """A short study takes the interior point method that a year takes."""
    from district_model.solver import interior

    monkeypatch.setattr(interior, "BANDED", 0)
