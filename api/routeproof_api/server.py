"""Running the application under Uvicorn."""

import socket
from types import FrameType

import uvicorn

from routeproof.errors import InputError
from routeproof_api.guard import is_loopback
from routeproof_store.settings import Settings


def listen(host: str, port: int, settings: Settings) -> socket.socket:
    """Takes the port before anything else starts, so that a mistake costs nothing."""
    if not settings.api_keys and not is_loopback(host):
        raise InputError(
            f"Without API keys the service listens on loopback only, not on {host}. "
            "Set ROUTEPROOF_API_KEYS to one or more long random keys.",
            field="host",
        )
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise InputError(f"Cannot listen on {host} port {port}: {cause}.", field="port") from None
    # Connections inherit this. Without it a reply's body waits 40 ms for its head to be acked.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def run_server(listener: socket.socket, settings: Settings) -> None:
    """Serves until SIGTERM or SIGINT."""
    from routeproof_api.app import create_app

    app = create_app(settings)
    if roads := app.state.parts.roads.network:
        roads.start()

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            # Event streams would hold the shutdown up. Their clients resume where they were.
            app.state.parts.hub.is_closing = True
            super().handle_exit(sig, frame)

    host, port = listener.getsockname()[:2]
    print(f"Routeproof is at http://{f'[{host}]' if ':' in host else host}:{port}", flush=True)
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,  # The application knows which proxies to trust.
        ws="none",
        timeout_keep_alive=75,
        timeout_graceful_shutdown=5,
    )
    Server(config).run([listener])
