"""First plans and their improvement."""
