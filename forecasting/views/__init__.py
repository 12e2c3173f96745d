"""Results as tables, sentences, charts and files."""
