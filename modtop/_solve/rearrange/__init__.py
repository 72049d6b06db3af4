"""Private. Rearranges a solution toward a second goal, without changing its prize."""
