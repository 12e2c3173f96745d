"""What the figures themselves show: faults, patterns, and events worth tagging."""
