"""Documents to files. Nothing here does arithmetic on a printed number."""
