"""docker-compose.yml, as far as it can be tried without a Docker engine."""

import re
import subprocess
import sys
from pathlib import Path

import yaml

from routeproof_store.settings import Settings
from tests.service.desk import LINE
from tests.support.client import Client
from tests.support.servers import Server, environment, free_port, wait_for

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOT_ENV = {"POSTGRES_PASSWORD": "secret", "ROUTEPROOF_API_KEYS": "key"}


def filled_in(text):
    def value(match):
        return DOT_ENV[match[1]] if match[2] == "?" else DOT_ENV.get(match[1], match[3])

    return re.sub(r"\$\{(\w+):([?-])(.*?)\}", value, text)


def test_only_the_api_is_published_and_nothing_of_ours_runs_as_root():
    published = {name: s["ports"] for name, s in SERVICES.items() if "ports" in s}
    assert {name: filled_in(*ports) for name, ports in published.items()} == {
        "api": "127.0.0.1:8000:8000"
    }
    for name in SERVICES.keys() - {"migrate"}:
        assert SERVICES[name]["restart"] == "unless-stopped"
        assert SERVICES[name]["healthcheck"]["test"]
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["10001"]


def test_its_commands_settings_and_health_checks_work_as_plain_processes(postgres, redis, tmp_path):
    port = free_port()
    local = {
        "postgresql://routeproof:secret@postgres:5432/routeproof": postgres.new_database(),
        "redis://redis:6379/0": redis.new_broker(),
        "/tmp/alive": str(tmp_path / "alive"),
        "0.0.0.0": "127.0.0.1",
        "8000": str(port),
    }

    def here(text):
        return re.sub("|".join(map(re.escape, local)), lambda m: local[m[0]], filled_in(text))

    def command(words):
        program = {
            "routeproof": [sys.executable, "-m", "routeproof_cli"],
            "python": [sys.executable],
            "CMD-SHELL": ["sh", "-c"],
        }
        first, *rest = words[1:] if words[0] == "CMD" else words
        return [*program[first], *map(here, rest)]

    def process(name):
        settings = {key: here(value) for key, value in SERVICES[name]["environment"].items()}
        assert {key.removeprefix("ROUTEPROOF_").lower() for key in settings} <= {
            *Settings.model_fields
        }
        how = {"env": environment({}) | settings, "cwd": tmp_path}
        return Server(command(SERVICES[name]["command"]), tmp_path / f"{name}.log", **how)

    def is_healthy(name):
        check = command(SERVICES[name]["healthcheck"]["test"])
        return subprocess.run(check, capture_output=True, check=False).returncode == 0

    assert not is_healthy("worker")
    migration = process("migrate")
    migration.launch()
    assert migration.process.wait() == 0
    with process("api"), process("worker") as worker:
        wait_for(lambda: is_healthy("api") and is_healthy("worker"), "the health checks")
        with Client(f"http://127.0.0.1:{port}", "key") as client:
            result = client.ended(client.submit(LINE))["result"]
        assert (result["objective"], result["options"]["memory_limit"]) == (8, 4096)
        assert worker.stop() == 0
    # The containers' file systems are read-only.
    assert not (tmp_path / "routeproof-data").exists()
