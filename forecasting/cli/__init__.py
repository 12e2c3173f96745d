"""The `fiscast` command."""
