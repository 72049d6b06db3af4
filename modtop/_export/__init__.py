"""Private. A plan as a file; one module a format."""
