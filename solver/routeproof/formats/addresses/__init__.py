"""Positions for stops that have only an address."""
