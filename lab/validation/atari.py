"""The Atari model under test. The cartridge leaves nothing to chance."""

from typing import Any

from mspacbot.lab.validation.windows import advance, is_at
from mspacbot.model.atari.state import STATE, State
from mspacbot.model.atari.stepping import step
from mspacbot.model.jit import kernel
from mspacbot.model.jit.generic import implement
from mspacbot.model.records import Record

MODELS = ("atari",)
judge_turns = None


@kernel
def _advance(state: State, frames: Any, index: int, model: int) -> None:
    step(state, frames[index].stick)


@kernel
def _is_at(state: State, actor: Record, sprite: Record) -> bool:
    return actor.x == sprite.x and actor.y == sprite.y


implement(STATE, {advance: _advance, is_at: _is_at})
