"""Plans vehicle routes and proves how good they are."""
