"""Rates and their conventions, and the interest functions, each defined once."""

from tablegen.interest import (
    annuities,
    arithmetic,
    conversions,
    engineering,
    growing,
    spreadsheet,
    unknown_rate,
    varying,
)
from tablegen.interest.registry import FUNCTIONS

__all__ = [
    "FUNCTIONS",
    "annuities",
    "arithmetic",
    "conversions",
    "engineering",
    "growing",
    "spreadsheet",
    "unknown_rate",
    "varying",
]
