"""State to move: the planners, behind one protocol."""
