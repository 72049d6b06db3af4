"""Work in the background: the search, what-if studies, their settings and their answers."""
