"""Gymnasium both ways. Importing this registers `mspacbot/MsPacman-v0`."""

from mspacbot.extras import require

require("gymnasium", "gym", "mspacbot.envs")

import gymnasium  # noqa: E402

from .from_pixels import FromPixels  # noqa: E402
from .planner import PolicyPlanner  # noqa: E402
from .policy import Policy  # noqa: E402

__all__ = ["FromPixels", "Policy", "PolicyPlanner"]

gymnasium.register(
    "mspacbot/MsPacman-v0",
    entry_point="mspacbot.envs.single:MsPacmanEnv",
    vector_entry_point="mspacbot.envs.vector:MsPacmanVectorEnv",
)
