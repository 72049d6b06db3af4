"""Private. The parts of the What if, Rules and During the day pages."""
