"""The day under way: what follows from the crews' reports, re-planning, and the day's end."""
