"""The printed plan: `reports` puts its sheets together, drawn with the other modules."""
