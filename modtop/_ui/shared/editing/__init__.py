"""Inputs and tables that save each change at once, and Undo."""
