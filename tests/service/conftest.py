import contextlib
import threading
from importlib import import_module

import pytest
import uvicorn

from routeproof_api.app import create_app
from routeproof_api.server import listen
from routeproof_store.database import Database
from routeproof_store.schema import migrate
from routeproof_store.settings import Settings
from tests.service.desk import Desk
from tests.support.client import Client
from tests.support.servers import Postgres, Redis, wait_for

_USED_BY_THE_BROKER = (
    "celery.app.amqp",
    "celery.backends.base",
    "kombu.mixins",
    "kombu.transport.redis",
)


@pytest.fixture(autouse=True)
def _no_settings_from_outside(monkeypatch):
    for name in Settings.model_fields:
        monkeypatch.delenv(f"ROUTEPROOF_{name.upper()}", raising=False)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis(tmp_path_factory):
    with Redis(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def new_addresses(request):
    """Makes the settings for an empty database and broker, of each kind in turn."""
    if request.param == "sqlite":
        return dict
    postgres, redis = request.getfixturevalue("postgres"), request.getfixturevalue("redis")
    return lambda: {"DATABASE_URL": postgres.new_database(), "BROKER_URL": redis.new_broker()}


@pytest.fixture
def settings(new_addresses, tmp_path):
    addresses = {name.lower(): value for name, value in new_addresses().items()}
    return Settings(data_dir=tmp_path / "data", sweep_seconds=0.05, **addresses)


@pytest.fixture
def database(settings):
    with contextlib.closing(Database(settings.database_address())) as database:
        migrate(database)
        yield database


@pytest.fixture
def desk(database):
    return Desk(database)


@pytest.fixture
def start_api(settings, database):
    """Starts the API in this process, with no worker, and gives a client of it."""
    # The sweeper's thread would import these, and make their loggers while pytest walks them all.
    for module in _USED_BY_THE_BROKER:
        import_module(module)
    with contextlib.ExitStack() as opened:

        def start(**changes):
            changed = Settings(**{**settings.model_dump(), **changes})
            listener = listen("127.0.0.1", 0, changed)
            plain = {"log_config": None, "ws": "none", "proxy_headers": False}
            server = uvicorn.Server(uvicorn.Config(create_app(changed), **plain))
            thread = threading.Thread(target=server.run, args=([listener],))
            thread.start()
            opened.callback(thread.join)
            opened.callback(setattr, server, "should_exit", True)
            wait_for(lambda: server.started, "the API")
            return opened.enter_context(Client(f"http://127.0.0.1:{listener.getsockname()[1]}"))

        yield start


@pytest.fixture
def api(start_api):
    return start_api()


sqlite_only = pytest.mark.parametrize("new_addresses", ["sqlite"], indirect=True)
"""For what never reaches the database, or does nothing there that other tests leave out."""
