"""`search` on the Atari cartridge.

`moves` and `heuristic` tell the beam how to play and value this game, with the numbers of `params`.
`hunt` does so for the search for a proof, and `slips` tests its keys for being late.
`planner` fits the search to the console's timing. docs/design/atari-model.md describes its aims.
"""

from .planner import Search

__all__ = ["Search"]
