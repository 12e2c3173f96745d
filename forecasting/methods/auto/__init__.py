"""The automatic method and its members."""
