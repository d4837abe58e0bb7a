"""The errors that callers are meant to catch."""


class InputError(ValueError):
    """A file, an instance or an option is wrong. The message names the place and the cause.

    `field` (a path such as `customers[3].demand`, or an option's name) and `line` (a line or row,
    counted from 1) repeat the place for programs.
    """

    def __init__(self, message: str, *, field: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.line = line
