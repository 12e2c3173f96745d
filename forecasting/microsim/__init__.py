"""Tax law as data, applied to taxpayers' records."""
