"""The Python functions, which the commands call too. Each imports only what it needs."""
