"""The tree, limits, progress and checkpoints that every method shares."""
