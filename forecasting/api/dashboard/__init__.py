"""What the dashboard's screens need beyond `Project`'s tables. None of it is promised.

These modules give rich results for the views to draw, and `Project`'s methods make their tables
from the same ones. They may change in any release.
"""
