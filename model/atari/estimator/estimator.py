"""The Atari's estimator: the shared life cycle, with a track for each value of the frame counter.

The cartridge leaves nothing to chance. Its speeds and all its ghosts' choices follow from one 8-bit
frame counter, `State.clock`, which the screen does not show. So `starting.py` makes a track for
each value that the counter may have, and `follow.py` keeps those that go on fitting the pictures.
This module is the Python around that compiled code.
"""

from typing import Any, NamedTuple

from mspacbot.model.atari.chance import BANANA
from mspacbot.model.atari.flow import LAST_FIXED_FRUIT, START_Y, STARTS
from mspacbot.model.atari.game import Game
from mspacbot.model.atari.ghosts import BLUE_SPEEDS, DOOR_Y, PEN_BOTTOM, SPEEDS
from mspacbot.model.atari.grid import MIDDLE
from mspacbot.model.atari.state import State, copy_state
from mspacbot.model.atari.stepping import step
from mspacbot.model.atari.timing import FRAMES_PER_SECOND, LEAST_LATENCY
from mspacbot.model.atari.variants import ALL_GHOSTS, set_ghost_count
from mspacbot.model.codes import DIRECTIONS
from mspacbot.model.estimator.edition_rules import EditionRules, Fit, PlayPicture, Restart, Sprites
from mspacbot.model.estimator.keys import Keys
from mspacbot.model.estimator.levels import Levels
from mspacbot.model.estimator.life_cycle import LifeCycle
from mspacbot.model.estimator.pace import NO_BOUNDS, Speeds
from mspacbot.model.estimator.record_types import Pills, Sticks
from mspacbot.model.observation import Mode, Observation, Pac

from .follow import USUAL_SLACK, follow_all
from .level_inference import FIRST_REPEATING_LEVEL, level_after_repair, possible_levels
from .misfit import LONGEST_STEP
from .repair import LONGEST_WAIT
from .starting import resume_tracks, start_tracks
from .track import CLOCK_VALUES, MOVE_PERIOD, new_memory

_SLACK_AFTER_READY = 12
"""Frames by which a life's first picture may be off its expected time. No word marks the start of
play, so vision only notices it once somebody has moved. Chosen by judgement."""

_SLACK_A_MISSED_FRAME = 1 / 3
"""A stall holds up the grab too, so the picture after it can be newer than its time says. In Stella
a gap of 10 frames by the clock was one of 13."""

_MOST_SLACK_AFTER_STALL = 6
"""Frames. Each one more is searched with every stick, which after a long gap takes too long."""

_GHOST_START_YS = (DOOR_Y, PEN_BOTTOM, PEN_BOTTOM, PEN_BOTTOM)

_GHOST_SPEEDS = [{Mode.NORMAL: speeds, Mode.FRIGHTENED: BLUE_SPEEDS} for speeds in SPEEDS]


class Estimator(LifeCycle):
    """Keeps a `Game` of the Atari cartridge in step with the observations of one.

    Args:
        latency: The frames from a picture to the first picture that can show its move.
        level: The level of a game that is joined, which the screen does not tell from 7 on.
    """

    def __init__(self, latency: int = LEAST_LATENCY, level: int | None = None) -> None:
        keys = Keys(latency, LEAST_LATENCY, lag=1, period=MOVE_PERIOD)
        levels = Levels(possible_levels, FIRST_REPEATING_LEVEL, given=level)
        self._cartridge = AtariRules()
        super().__init__(self._cartridge, keys, levels, FRAMES_PER_SECOND)

    def update(self, seen: Observation, time: float | None = None) -> None:
        super().update(seen, time)
        # No picture shows a variant's absent ghosts, so no repair can put them right. After a
        # surprise their places are guesses until the next life, as in a game that was joined.
        rules = self._cartridge
        if self._fit.repaired and not self.agreement.calm and rules.knows_absent_ghosts:
            rules.set_adrift(True)
            self.agreement.start(from_ready=False)


class _FreshStart(NamedTuple):
    """What `start` leaves for the `follow` of the same picture."""

    from_ready: bool
    frames_due: int
    """The frames from the tracks' states to the picture, by the time that has passed. It is 0 if
    that tells nothing."""


class AtariRules(EditionRules):
    """The cartridge's tracks. The believed one is always the first."""

    game_class = Game

    longest_gap = 120
    """Two seconds, chosen by judgement. The ghosts' choices depend on where Ms. Pac-Man is, so
    after long unseen play no track would fit."""

    variant_cure = (
        "Show the whole screen, since the teddy bears below the maze tell which variant it is."
    )

    def __init__(self) -> None:
        self._memory = new_memory()
        self._track_count = 0
        self._ghost_count = ALL_GHOSTS
        self._levels: list[int] = []  # Those that the last start allowed.
        self._picture_number = 0  # Of the last picture of play.
        self._fresh_start: _FreshStart | None = None

    @property
    def has_tracks(self) -> bool:
        return self._track_count > 0

    @property
    def state(self) -> State:
        return self._memory.tracks[0]["state"]

    @property
    def knows_absent_ghosts(self) -> bool:
        """Whether the game is a variant, whose absent ghosts have been followed from READY."""
        return self._ghost_count < ALL_GHOSTS and not self._is_adrift

    @property
    def _is_adrift(self) -> bool:
        return bool(self._memory.tracks[0]["adrift"])

    def set_adrift(self, adrift: bool) -> None:
        """Say whether the places of a variant's absent ghosts are only guesses, in every track."""
        tracks: Any = self._memory.tracks
        tracks["adrift"] = adrift and self._ghost_count < ALL_GHOSTS

    @property
    def state_before_repairs(self) -> State:
        """Where a variant's absent ghosts are only guesses, so is each wait that they cause. The
        model does not claim to foresee those, so they count as having been played already."""
        foreseen: State = self._memory.tracks[0]["before_repairs"]
        if not self._is_adrift:
            return foreseen
        foreseen = copy_state(foreseen)
        for who, (old, new) in enumerate(zip(foreseen.ghosts, self.state.ghosts, strict=True)):
            if abs(int(old.x) - int(new.x)) + abs(int(old.y) - int(new.y)) <= LONGEST_WAIT:
                foreseen.ghosts[who] = new
        return foreseen

    @property
    def ghost_speeds(self) -> Speeds:
        return _GHOST_SPEEDS

    @property
    def is_sure(self) -> bool:
        """It can always wait for a clear sprite, because a repair looks back over the past."""
        return True

    def shows_ready(self, seen: Observation, in_play: bool) -> bool:
        """The cartridge shows no word for it, so the actors' places count as well."""
        return super().shows_ready(seen, in_play) or (not in_play and _all_at_start(seen))

    def could_begin_life(self, seen: Observation, pace: float) -> bool:
        """It could if Ms. Pac-Man has had the time to get to where she is seen."""
        if seen.pac is None:
            return True
        reach = LONGEST_STEP * _SLACK_AFTER_READY + pace  # She goes about a pixel a frame.
        return abs(seen.pac.x - MIDDLE) + abs(seen.pac.y - START_Y) <= reach

    def start(self, seen: Observation, pills: Pills, levels: list[int], restart: Restart) -> None:
        # The frame counter of a track that is adrift may well be wrong, so that is found afresh.
        was_adrift = self._is_adrift
        self._note_variant(seen)
        self.set_adrift(not restart.from_ready)
        self._levels = levels
        # These are as when the console has just been switched on.
        likeliest_clock, last_fruit = STARTS[seen.ghost_count].clock, BANANA
        level = levels[0]
        if restart.same_game:
            likeliest_clock = int(self.state["clock"]) + round(restart.frames_unfollowed)
            last_fruit = int(self.state["fruit"]["kind"])
            if was_adrift and self.state["level"] in levels:  # Its fruit may have told the level.
                level = int(self.state["level"])

        # This is called even with no track to offer, so that the first start compiles it.
        can_resume = restart.same_game and restart.from_ready and not was_adrift
        offered = self._track_count if can_resume else 0
        maze = (seen.maze or 1) - 1
        self._track_count = resume_tracks(self._memory, offered, self._picture_number, maze)

        if self.has_tracks and self.state["level"] in levels:
            frames_due = (likeliest_clock - int(self.state["clock"])) % CLOCK_VALUES
        else:
            frames_due = 0
            self._track_count = start_tracks(
                self._memory, level, likeliest_clock, last_fruit, pills, restart.from_ready
            )
        self._fresh_start = _FreshStart(from_ready=restart.from_ready, frames_due=frames_due)

    def follow(self, picture: PlayPicture) -> Fit:
        frames, slack = self._frames_to_search(picture)
        if self._fresh_start and picture.bounds != NO_BOUNDS:
            # The bounds are from one picture to the next, and new tracks begin in between.
            picture = picture._replace(bounds=(0, frames + slack))
        self._fresh_start = None
        self._picture_number += 1
        self._track_count, fit = follow_all(
            self._memory, self._track_count, self._picture_number, picture, frames, slack
        )
        if fit.repaired and self._ghost_count < ALL_GHOSTS and len(self._levels) > 1:
            self._reconsider_level()
        return fit

    def _reconsider_level(self) -> None:
        """Give all the tracks another level, if the last repair points to one."""
        level = level_after_repair(self.state_before_repairs, self.state, self._levels)
        if level is None:
            return
        tracks: Any = self._memory.tracks
        for states in tracks["state"], tracks["past"]:
            states["level"] = level
            if level <= LAST_FIXED_FRUIT:
                states["fruit"]["kind"] = level - 1

    def after_picture(
        self, seen: Observation, *, in_play: bool, frame: int, expected_frames: float
    ) -> None:
        """The variant can change with no restart, as when the panel first comes into view."""
        if in_play:
            self._note_variant(seen)

    def _note_variant(self, seen: Observation) -> None:
        """Give every track, in use or not, as many ghosts as the picture says that there are."""
        if seen.ghost_count != self._ghost_count:
            self._ghost_count = seen.ghost_count
            tracks: Any = self._memory.tracks
            set_ghost_count(tracks["state"], seen.ghost_count)
            set_ghost_count(tracks["past"], seen.ghost_count)
            self.set_adrift(True)

    def _frames_to_search(self, picture: PlayPicture) -> tuple[int, int]:
        """The likeliest count of frames up to a picture, and by how many it may be wrong."""
        frames, start = round(picture.expected_frames), self._fresh_start
        if start is None:
            missed = max(picture.expected_frames - picture.usual_frames, 0)
            after_stall = min(int(missed * _SLACK_A_MISSED_FRAME), _MOST_SLACK_AFTER_STALL)
            return frames, USUAL_SLACK + picture.slack + after_stall
        if not start.from_ready:  # The tracks were made from this very picture.
            return 0, 0
        slack = max(_SLACK_AFTER_READY, picture.slack)
        if 0 < start.frames_due <= slack:
            return start.frames_due, slack
        return max(frames, 1), slack

    def roll(self, game: Any, sticks: Sticks) -> None:
        for stick in sticks.tolist():
            step(game.state, stick)

    def fill_in(self, seen: Observation, fit: Fit) -> Sprites:
        """Add the ghosts that flicker hides. If the state fits all that is seen, give it whole."""
        game = Game.from_state(self.state)
        if not fit.exact:
            pairs = zip(seen.ghosts, game.ghosts(0), strict=True)  # With 0, none is marked as seen.
            ghosts = tuple(shown if shown and shown.seen else modelled for shown, modelled in pairs)
            return Sprites(pac=seen.pac, ghosts=ghosts, fruit=seen.fruit)
        x, y, direction, _ = game.state["pac"].item()
        pac = Pac(x, y, DIRECTIONS[direction], seen=bool(seen.pac and seen.pac.seen))
        seen_bits = sum(1 << who for who, shown in enumerate(fit.ghosts_shown) if shown)
        return Sprites(pac=pac, ghosts=game.ghosts(seen_bits), fruit=game.fruit())


def _all_at_start(seen: Observation) -> bool:
    """Whether Ms. Pac-Man, and every ghost that is in view, stands where a life begins."""
    if seen.pac is None or (seen.pac.x, seen.pac.y) != (MIDDLE, START_Y):
        return False
    return all(
        (ghost.x, ghost.y) == (MIDDLE, start_y)
        for ghost, start_y in zip(seen.ghosts, _GHOST_START_YS, strict=True)
        if ghost and ghost.seen
    )
