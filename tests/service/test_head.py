import socket

from tests.service.conftest import sqlite_only
from tests.service.desk import LINE
from tests.support.servers import PATIENCE, wait_for

pytestmark = sqlite_only


def test_head_gives_the_status_and_headers_of_every_get(api, desk):
    job = api.job(api.submit(LINE))
    desk.solve_next()
    ids = {"job_id": job["id"], "instance_id": job["instance_id"], "seq": 9, "example_id": "town"}
    ids["link_id"] = job["id"]
    documented = api.get(f"{api.root}/openapi.json").json()["paths"]
    paths = [path.format(**ids) for path, methods in documented.items() if "get" in methods]
    assert {"/healthz", "/readyz", f"/api/v1/jobs/{job['id']}/solution"} <= {*paths}
    for path in (*paths, "/", "/docs", "/config.json", "/static/plotly.min.js", "/nothing"):
        head, get = api.head(api.root + path), api.get(api.root + path)
        assert head.status_code == get.status_code, path
        for name in ("Content-Type", "Content-Length", "Content-Encoding", "Content-Disposition"):
            assert head.headers.get(name) == get.headers.get(name), (path, name)
    assert api.head(f"/jobs/{job['id']}/stop").status_code == 405
    counted = 'routeproof_requests_total{method="HEAD",route="health",status="200"} 1.0'
    assert counted in api.get(f"{api.root}/metrics").text


def test_head_needs_a_key_where_get_does(start_api):
    api = start_api(api_keys="key")
    assert api.head(f"{api.root}/healthz").status_code == 200
    assert api.head(f"{api.root}/metrics").status_code == 401
    assert api.head("/jobs").status_code == 401
    assert api.head(f"{api.root}/metrics", headers={"Authorization": "Bearer key"}).is_success


def test_head_of_a_live_stream_has_no_body_and_leaves_the_connection_free(api):
    job_id, host = api.submit(LINE), f"Host: {api.base_url.netloc.decode()}\r\n"
    with socket.create_connection(("127.0.0.1", api.base_url.port), PATIENCE) as connection:
        connection.sendall(
            f"HEAD /api/v1/jobs/{job_id}/events HTTP/1.1\r\n{host}\r\n"
            f"GET /healthz HTTP/1.1\r\n{host}Connection: close\r\n\r\n".encode()
        )
        stream, health, body = connection.makefile("rb").read().split(b"\r\n\r\n")
    assert b"text/event-stream" in stream
    assert health.startswith(b"HTTP/1.1 200")
    assert body == b'{"status":"ok"}'
    none_open = "routeproof_event_streams 0.0"
    wait_for(lambda: none_open in api.get(f"{api.root}/metrics").text, "the stream to close")
