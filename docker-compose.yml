# Put POSTGRES_PASSWORD and ROUTEPROOF_API_KEYS in .env first: see docs/operations.md.
name: routeproof

x-routeproof: &routeproof
  build: .
  init: true
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    options: {max-size: 20m, max-file: "5"}

x-addresses: &addresses
  ROUTEPROOF_DATABASE_URL: postgresql://routeproof:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/routeproof
  ROUTEPROOF_BROKER_URL: redis://redis:6379/0

# For roads, put a map in ./maps and its name in .env, as ROUTEPROOF_MAP=region.osm.pbf.
x-map: &map
  ROUTEPROOF_MAP: ${ROUTEPROOF_MAP:+/maps/${ROUTEPROOF_MAP:-}}
  ROUTEPROOF_MAP_CACHE: /var/cache/routeproof

x-map-volumes: &map-volumes ["./maps:/maps:ro", "map-cache:/var/cache/routeproof"]

x-after-migrations: &after-migrations
  migrate: {condition: service_completed_successfully}
  redis: {condition: service_healthy}

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: routeproof
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP: while it sets itself up, the image runs a server that has only a socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=routeproof]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12

  migrate:
    <<: *routeproof
    command: [routeproof, migrate]
    restart: "no"
    environment: *addresses
    depends_on:
      postgres: {condition: service_healthy}

  osrm:
    <<: *routeproof
    command: [routeproof, osrm, --host=0.0.0.0, --port=5000]
    environment: *map
    volumes: *map-volumes
    # One with a map, and none without.
    deploy: {replicas: "0${ROUTEPROOF_MAP:+1}"}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:5000/nearest/v1/car/0,0')"]
      interval: 10s
      # The first start builds the graph.
      start_period: 2h

  api:
    <<: *routeproof
    command: [routeproof, serve, --host=0.0.0.0, --port=8000, --workers=0]
    env_file: [{path: .env, required: false}]
    environment:
      <<: [*addresses, *map]
      ROUTEPROOF_API_KEYS: ${ROUTEPROOF_API_KEYS:?Set it in .env}
      ROUTEPROOF_OSRM_URL: ${ROUTEPROOF_OSRM_URL:-${ROUTEPROOF_MAP:+http://osrm:5000}}
    volumes: *map-volumes
    ports: ["${PUBLISH:-127.0.0.1:8000}:8000"]
    depends_on: *after-migrations
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 5s
      start_period: 20s

  worker:
    <<: *routeproof
    command: [routeproof, worker]
    environment:
      <<: *addresses
      ROUTEPROOF_MEMORY_LIMIT: ${ROUTEPROOF_MEMORY_LIMIT:-4096}
      ROUTEPROOF_MAX_THREADS: ${ROUTEPROOF_MAX_THREADS:-}
      ROUTEPROOF_ALIVE_FILE: /tmp/alive
    depends_on: *after-migrations
    # Time for a running job to hand over its checkpoint.
    stop_grace_period: 30s
    healthcheck:
      test: [CMD-SHELL, "find /tmp/alive -mmin -1 | grep -q ."]
      interval: 15s
      start_period: 30s

volumes:
  map-cache:
  postgres:
  redis:
