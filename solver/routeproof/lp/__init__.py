"""The one door to the linear solvers."""
