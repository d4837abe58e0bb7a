"""docker-compose.yml, as the real Compose reads it, and as far as it runs without an engine."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from routeproof_store.settings import Settings
from tests.service.desk import LINE
from tests.support.client import Client
from tests.support.infrastructure import compose_command
from tests.support.osrm import day_in_town, osrm_programs, write_town
from tests.support.servers import Server, environment, free_port, wait_for

ROOT = Path(__file__).parents[2]
DOT_ENV = {
    "POSTGRES_PASSWORD": "secret",
    "ROUTEPROOF_API_KEYS": "key",
    "ROUTEPROOF_RETENTION_DAYS": "30",
    "ROUTEPROOF_MAP": "town.osm",
}


def compose_config(folder, dot_env):
    shutil.copy(ROOT / "docker-compose.yml", folder)
    (folder / ".env").write_text("".join(f"{name}={value}\n" for name, value in dot_env.items()))
    command = [*compose_command(), "config", "--format=json"]
    bare = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
    return subprocess.run(command, cwd=folder, env=bare, capture_output=True, text=True)


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    run = compose_config(tmp_path_factory.mktemp("compose"), DOT_ENV)
    assert (run.returncode, run.stderr) == (0, "")
    return json.loads(run.stdout)["services"]


@pytest.mark.parametrize("secret", ["POSTGRES_PASSWORD", "ROUTEPROOF_API_KEYS"])
def test_compose_names_a_missing_secret(secret, tmp_path):
    run = compose_config(tmp_path, {name: v for name, v in DOT_ENV.items() if name != secret})
    assert run.returncode != 0
    assert re.search(f"{secret}.*Set it in .env", run.stderr)


def test_settings_reach_the_api_and_no_key_reaches_a_worker(services):
    assert services["api"]["environment"]["ROUTEPROOF_RETENTION_DAYS"] == "30"
    assert "ROUTEPROOF_API_KEYS" not in services["worker"]["environment"]


def test_osrm_runs_only_with_a_map(services, tmp_path):
    assert services["osrm"]["deploy"]["replicas"] == 1
    run = compose_config(tmp_path, {n: v for n, v in DOT_ENV.items() if n != "ROUTEPROOF_MAP"})
    without = json.loads(run.stdout)["services"]
    assert (without["osrm"]["deploy"]["replicas"], run.stderr) == (0, "")
    settings = without["api"]["environment"]
    assert settings["ROUTEPROOF_MAP"] == settings["ROUTEPROOF_OSRM_URL"] == ""


def test_only_the_api_is_published_and_nothing_of_ours_runs_as_root(services):
    published = [
        (name, port["host_ip"], port["published"], port["target"])
        for name, service in services.items()
        for port in service.get("ports", ())
    ]
    assert published == [("api", "127.0.0.1", "8000", 8000)]
    for name in services.keys() - {"migrate"}:
        assert services[name]["restart"] == "unless-stopped"
        assert services[name]["healthcheck"]["test"]
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["10001"]


def test_its_commands_settings_and_health_checks_work_as_plain_processes(
    services, postgres, redis, tmp_path
):
    osrm_programs()
    port = free_port()
    local = {
        "/maps/town.osm": str(write_town(tmp_path / "town.osm")),
        "/var/cache/routeproof": str(tmp_path / "cache"),
        "//osrm": "//127.0.0.1",
        "5000": str(free_port()),
        "postgresql://routeproof:secret@postgres:5432/routeproof": postgres.new_database(),
        "redis://redis:6379/0": redis.new_broker(),
        "/tmp/alive": str(tmp_path / "alive"),
        "0.0.0.0": "127.0.0.1",
        "8000": str(port),
    }

    def here(text):
        return re.sub("|".join(map(re.escape, local)), lambda m: local[m[0]], text)

    def command(words):
        program = {
            "routeproof": [sys.executable, "-m", "routeproof_cli"],
            "python": [sys.executable],
            "CMD-SHELL": ["sh", "-c"],
        }
        first, *rest = words[1:] if words[0] == "CMD" else words
        return [*program[first], *map(here, rest)]

    def process(name):
        settings = {key: here(value) for key, value in services[name]["environment"].items()}
        known = {f"ROUTEPROOF_{field.upper()}" for field in Settings.model_fields}
        assert settings.keys() - {"POSTGRES_PASSWORD", "ROUTEPROOF_MAP_CACHE"} <= known
        how = {"env": environment({}) | settings, "cwd": tmp_path}
        return Server(command(services[name]["command"]), tmp_path / f"{name}.log", **how)

    def is_healthy(name):
        check = command(services[name]["healthcheck"]["test"])
        return subprocess.run(check, capture_output=True, check=False).returncode == 0

    assert not is_healthy("worker")
    migration = process("migrate")
    migration.launch()
    assert migration.process.wait() == 0
    with process("osrm") as osrm, process("api"), process("worker") as worker:
        wait_for(lambda: all(map(is_healthy, ("osrm", "api", "worker"))), "the health checks")
        with Client(f"http://127.0.0.1:{port}", "key") as client:
            result = client.ended(client.submit(LINE))["result"]
            assert client.post("/instances", json=day_in_town((1, 0), (2, 0))).json()[
                "has_durations"
            ]
        assert (result["objective"], result["options"]["memory_limit"]) == (8, 4096)
        assert worker.stop() == osrm.stop() == 0
    # The containers' file systems are read-only.
    assert not (tmp_path / "routeproof-data").exists()
