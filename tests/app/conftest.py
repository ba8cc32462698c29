import pytest

from district_model.app.desk import Desk
from district_model.app.folder import Folder
from district_model.app.guard import Guard
from district_model.app.pages import create_app
from tests.studies import BASIC, grids, save

GUARD = Guard(8123, "secret")  # the test client opens no socket


@pytest.fixture
def root(tmp_path):
    (tmp_path / "studies").mkdir()
    return (tmp_path / "studies").resolve()


@pytest.fixture
def town(root):
    (root / "town").mkdir()
    return save(root / "town" / "town.xlsx", grids(**BASIC))


@pytest.fixture
def desk(root):
    yield (desk := Desk(Folder(root)))
    desk.close()


def client_of(desk, **options):
    app = create_app(desk, GUARD, **options)
    app.config["SERVER_NAME"] = "127.0.0.1:8123"
    client = app.test_client()
    client.environ_base["HTTP_ORIGIN"] = GUARD.origin
    return client


@pytest.fixture
def stranger(desk):
    return client_of(desk)


@pytest.fixture
def client(desk):
    client = client_of(desk)
    client.get("/?token=secret")
    return client
