"""From the series of a file to their tree: parents, signs, sides and roles."""
