"""Private. Arrays in, routes out: the searches, the exact model and the bound."""
