"""Taking all four ghosts: herd them to a power pill, and eat it only with a proof."""
