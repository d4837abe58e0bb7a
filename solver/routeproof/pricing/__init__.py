"""Finding routes of negative reduced cost."""
