"""Generated example instances."""
