"""One thin file per screen; what they share is in `ui`."""
