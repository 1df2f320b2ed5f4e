"""Gymnasium support: the arcade game as an environment, and the bot as a policy.

Importing this package registers `mspacbot/MsPacman-v0` and its variants. docs/guide/gymnasium.md is
the manual.

The environment is in `single` and `vector`, which both wrap the batch of games in `games`. Its
rules are in `episodes`. Its observations are made by `observers`, with the help of `grayscale`,
`grid`, `objects` and `tiles`, and are stacked by `stacks`.
"""

from mspacbot.extras import require

require("gymnasium", "gym", "mspacbot.envs")

import gymnasium  # noqa: E402

from mspacbot.model.codes import PHASES  # noqa: E402

from .episodes import EVENTS  # noqa: E402
from .expert import Expert  # noqa: E402
from .from_pixels import FromPixels  # noqa: E402
from .planner import PolicyPlanner  # noqa: E402
from .policy import Policy  # noqa: E402

__all__ = ["EVENTS", "PHASES", "Expert", "FromPixels", "Policy", "PolicyPlanner"]

_ARGUMENTS_OF_IDS: dict[str, dict[str, object]] = {
    "mspacbot/MsPacman-v0": {},
    "mspacbot/MsPacmanNoFrameskip-v0": {"frameskip": 1},
    "mspacbot/MsPacmanGrayscale-v0": {
        "obs_type": "grayscale",
        "img_height": 84,
        "img_width": 84,
        "stack_num": 4,
    },
    "mspacbot/MsPacmanGrid-v0": {"obs_type": "grid"},
    "mspacbot/MsPacmanObjects-v0": {"obs_type": "objects"},
}

for _id, _arguments in _ARGUMENTS_OF_IDS.items():
    gymnasium.register(
        _id,
        entry_point="mspacbot.envs.single:MsPacmanEnv",
        vector_entry_point="mspacbot.envs.vector:MsPacmanVectorEnv",
        kwargs=_arguments,
    )
