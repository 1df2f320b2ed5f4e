"""A bot that plays arcade Ms. Pac-Man from the screen, by pressing keys."""
