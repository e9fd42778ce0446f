"""The unknown in a level annuity, and the roots of any equation."""
