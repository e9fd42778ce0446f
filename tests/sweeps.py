"""Long lists of slow cases: a few by default, and all of them in CI."""

import os

import pytest

IN_FULL = bool(os.environ.get("CI"))
only_in_ci = pytest.mark.skipif(not IN_FULL, reason="it takes seconds, so only CI runs it")


def sweep(cases, *usual):
    """All the cases in CI. Elsewhere those named, or with none named the first."""
    return list(cases) if IN_FULL else list(usual) or list(cases)[:1]


def sample(cases):
    """All the cases in CI. Elsewhere every fifth, from the last."""
    return list(cases) if IN_FULL else list(cases)[::-5]
