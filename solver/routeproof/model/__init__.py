"""Instances, options, plans and results."""
