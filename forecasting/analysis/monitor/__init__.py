"""The year in progress: where it will end, and how that stands against the budget."""
