"""Simultaneous equations: their grammar, estimation and solution."""
