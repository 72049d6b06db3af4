"""Private. Scenarios and plans as immutable values, their JSON, and the checker."""
