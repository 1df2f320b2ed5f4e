"""Eating all four ghosts: herd them to a power pill, and eat it only with a proof.

Frightened ghosts turn in a way that the model foretells, so a whole chase can be played on it
before it begins. A proof is a sequence of moves that eats a power pill and all four ghosts there,
with some allowance for late keys. `proof` tests a sequence, `herding` searches for one that passes,
and `hunter` decides when to search and keeps Ms. Pac-Man to what was found. `planner` has the
hunter and the ordinary beam take turns. `interface` says what an edition must write for all this.
"""
