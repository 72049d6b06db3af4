"""Private. From a scenario to a checked plan, and the questions asked of it."""
