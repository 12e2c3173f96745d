"""The saved document, its store and its exported file."""
