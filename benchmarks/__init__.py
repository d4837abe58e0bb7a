"""Runs Routeproof and its peers on published instances: `python -m benchmarks --help`."""
