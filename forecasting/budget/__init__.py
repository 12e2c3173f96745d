"""The whole budget: totals, the balance, scenarios and the in-year monitor."""
