"""Seeded games between planners, and their results.

`schedule` turns the entrants and seeds into a `Match` for each game, all under the same
`Conditions`. One of the `runners` hands the matches to a `worker_pool`, in whose processes
(`worker`) the `game_loop` plays them. Each `Result` is added to the `results_file`, from which an
interrupted run resumes. `standings` sums the results up, and `report` writes them out.
"""

TIMEOUT = 60
"""The seconds for which a game may stand still, by default, before it counts as crashed."""
