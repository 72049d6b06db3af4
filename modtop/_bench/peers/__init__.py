"""PyVRP and OR-Tools on our problem. They are an optional extra, and each runs in a process of its own."""
