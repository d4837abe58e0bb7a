"""Measures the service, on servers that each script starts for itself."""
