"""Models of how the economy and the tax law work: simultaneous equations and microsimulation."""
