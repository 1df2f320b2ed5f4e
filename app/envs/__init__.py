"""Gymnasium support: the arcade game as an environment, and the bot as a policy.

Importing this package registers `mspacbot/MsPacman-v0`. docs/guide/gymnasium.md is the manual.

The environment is in `single` and `vector`, which both wrap the batch of games in `games`. Its
observations are made by `observers`, with the help of `grid`, `objects` and `tiles`.
"""

from mspacbot.extras import require

require("gymnasium", "gym", "mspacbot.envs")

import gymnasium  # noqa: E402

from .expert import Expert  # noqa: E402
from .from_pixels import FromPixels  # noqa: E402
from .planner import PolicyPlanner  # noqa: E402
from .policy import Policy  # noqa: E402

__all__ = ["Expert", "FromPixels", "Policy", "PolicyPlanner"]

gymnasium.register(
    "mspacbot/MsPacman-v0",
    entry_point="mspacbot.envs.single:MsPacmanEnv",
    vector_entry_point="mspacbot.envs.vector:MsPacmanVectorEnv",
)
