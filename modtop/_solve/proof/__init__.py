"""Proven bounds, and the exact algorithm."""
