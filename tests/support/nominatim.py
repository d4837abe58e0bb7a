"""The real Nominatim on loopback, with a PostgreSQL of its own."""

import os
import subprocess
import sys
from pathlib import Path

import psycopg

from tests.support.servers import PATIENCE, Postgres, Server, _program, free_port, unavailable

HOME = Path(sys.prefix, "nominatim")
"""The environment in which `make test` installs nominatim-db and nominatim-api."""


class Nominatim(Server):
    """Imports the map, and serves it at `url`."""

    def __init__(self, map_file: Path, postgres: Postgres, folder: Path) -> None:
        program = HOME / "bin" / "nominatim"
        if not program.exists():
            unavailable("Nominatim is missing. `make test` sets it up, given Debian's python3-icu.")
        _program("osm2pgsql", "osm2pgsql")
        with psycopg.connect(postgres.new_database()) as connection:
            postgis = "SELECT 1 FROM pg_available_extensions WHERE name = 'postgis'"
            if not connection.execute(postgis).fetchone():
                unavailable("PostGIS is missing. Get it with `apt install postgresql-postgis`.")
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        database = f"dbname=nominatim{port};host=127.0.0.1;port={postgres.port};user=routeproof"
        settings = {
            "NOMINATIM_DATABASE_DSN": f"pgsql:{database}",
            "NOMINATIM_DATABASE_WEBUSER": "routeproof",
            "PGOPTIONS": "-c jit=off",
        }
        how = {"cwd": folder, "env": os.environ | settings}
        load = [program, "import", "--osm-file", map_file, "--threads=1", "--no-updates"]
        load += ["--offline", "--no-partitions", "--osm2pgsql-cache=50"]
        done = subprocess.run(load, capture_output=True, text=True, timeout=2 * PATIENCE, **how)
        assert done.returncode == 0, done.stderr[-3000:]
        serve = [str(program), "serve", f"--server=127.0.0.1:{port}"]
        super().__init__(serve, folder / "nominatim.log", **how)

    def is_ready(self) -> bool:
        return "Uvicorn running" in self.output()

    def searches(self) -> int:
        return self.output().count("GET /search")
