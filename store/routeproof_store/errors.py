"""Why the store refuses a request."""


class NotFound(Exception):
    """There is no such thing, or it belongs to another owner."""

    def __init__(self, kind: str, field: str | None = None) -> None:
        super().__init__(f"There is no such {kind}.")
        self.field = field


class Conflict(Exception):
    """The job or instance is in a state that does not allow this."""


class QueueFull(Exception):
    """The owner has too many jobs waiting."""


class LeaseLost(Exception):
    """The job has been deleted, or given to another attempt. Nothing was written."""
