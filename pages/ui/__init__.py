"""The shell and the widgets that the pages share."""
