"""The routeproof command."""
