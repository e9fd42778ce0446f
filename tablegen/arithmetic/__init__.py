"""Exact numbers, enclosures, the column fast path and rounding. Nothing here knows interest."""
