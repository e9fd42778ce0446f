"""Cash flows from a table: its times and its amounts, with an account of what was read."""
