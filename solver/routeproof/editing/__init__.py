"""A plan that is changed by hand: what it breaks, and how it stands beside the best one."""
