"""Tables, job transitions and settings."""
