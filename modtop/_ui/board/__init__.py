"""The Plan page's board: the map, the list of routes beside it, and a card for what is selected."""
