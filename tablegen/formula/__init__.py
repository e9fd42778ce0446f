"""Formulas: parsed into one tree, which is both evaluated and typeset."""
