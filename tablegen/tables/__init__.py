"""Grids of values, their layouts, and books of them."""
