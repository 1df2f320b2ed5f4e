"""What `validate` needs of the Atari model. `traces.py` says what an edition must offer."""

from collections.abc import Sequence

from mspacbot.lab.validation.windows import Frame, advance, is_at
from mspacbot.model.atari.state import STATE, State
from mspacbot.model.atari.stepping import step
from mspacbot.model.estimator.measurement import Sprite
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit import kernel
from mspacbot.model.jit.generic import implement

MODELS = ("atari",)
judge_turns = None
"""The cartridge leaves nothing to chance, so the windows already test every turn."""


@kernel
def _advance(state: State, frames: Sequence[Frame[State]], index: int, model: int) -> None:
    step(state, frames[index].stick)


@kernel
def _is_at(state: State, actor: Positioned, sprite: Sprite) -> bool:
    return actor.x == sprite.x and actor.y == sprite.y


implement(STATE, {advance: _advance, is_at: _is_at})
