"""Valid inequalities: a file per family."""
