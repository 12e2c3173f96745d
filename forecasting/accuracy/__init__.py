"""Practitioners against models."""
