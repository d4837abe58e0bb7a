"""A dispatcher's changes to the stops and vehicles of an instance that has been read."""

from routeproof.formats.edits.applying import edited
from routeproof.formats.edits.document import Edits, read_edits

__all__ = ["Edits", "edited", "read_edits"]
