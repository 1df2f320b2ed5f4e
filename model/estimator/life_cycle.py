"""The life cycle of an estimate: started, followed from picture to picture, lost, started again.

The estimator keeps *tracks*: full states of the model, each with a guess at what the screen hides.
Usually it plays them on until they match the next picture. This module decides when that will not
do, and they have to be started afresh. How tracks are made and fitted is up to the `EditionRules`.

After each picture, `LifeCycle.status` is one of these:

    status       meaning                                      the next good picture of play
    NO_GAME      no game has been seen, or the last is over   restarts them: Reason.JOINED
    READY        a life is about to begin                     restarts them: Reason.NEW_LIFE
    FOLLOWING    the tracks are in step with the picture      is followed
    INTERRUPTED  there is no play to see, as during a death   is followed, across the gap
    DOUBTING     the picture contradicts the tracks, and is   is followed, across the gap
                 passed over as a possible misreading
    LOST         the contradiction has lasted                 is followed, across the gap

A picture of play has a maze, pills and one of `_PLAY_PHASES`. It is good if it does not contradict
the tracks. A picture moves the status from one to another like this:

    the picture                          transition   to
    is not of play                       `_wait`      READY if READY has been shown since the last
                                                      play; else NO_GAME if a screen outside any
                                                      game has; else INTERRUPTED. LOST stays LOST.
    is of play, and is good: it has no   `_wait`      the same, even from LOST, and then on to
    contradiction with the tracks                     FOLLOWING by `_restart` or `_follow`
    is of play, and has a contradiction  `_doubt`     DOUBTING, or LOST once that has lasted
    shows that the pace was wrong        `_lose`      LOST
    is of play, and the status is now    `_restart`   FOLLOWING. If vision gives no place for
    NO_GAME, READY or LOST                            Ms. Pac-Man, the status stays as it is.

So LOST usually gives way to FOLLOWING within the same picture. `_find_contradiction` has the whole
list of contradictions. READY, a screen outside any game and a contradiction are each believed only
once they have lasted for `_PATIENCE` frames. To learn why a picture was passed over, look at
`doubt`. To learn why the tracks were restarted, look at `last_restart`.

In a game for two, each player has tracks and a count of levels of their own. When the turn passes,
those of the other player are taken up, and the next picture of play restarts them.
"""

import math
from dataclasses import replace
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from mspacbot.model.codes import DIRECTION_CODES, DIRECTIONS, NONE
from mspacbot.model.events import IN_GAME
from mspacbot.model.observation import Direction, Observation, Phase

from .agreement import Agreement
from .debounce import Debouncer
from .diagnosis import Diagnosis
from .edition_rules import EditionRules, Fit, PlayPicture, Reason, Restart
from .frame_counter import FrameCounter
from .keys import Keys
from .levels import Levels
from .measurement import GHOST_COUNT, PAC, to_measurement
from .pace import Pace
from .record_types import Pills
from .sightings import Sightings

_PATIENCE = 3
"""Frames for which a change of scene must last to be believed. Without it, one stray picture would
throw away all that the tracks know. Chosen by judgement."""

_MANY_PILLS = 30
"""Pills: more than vision gets wrong at once, and far fewer than a new level brings back. Chosen by
judgement."""

_LONGEST_STEP_FOR_STICK = 2
"""Frames between two pictures. With more, the stick may have changed unseen, so that a turn times
no key, and an error in Ms. Pac-Man's place is not the model's fault. Chosen by judgement."""

_EXTRA_LIFE_SCORE = 10_000
"""The points at which both editions give their one extra life."""

_LAST_LEVEL_WITHOUT_EXTRA_LIFE = 7
"""After this level the extra life has surely been given, and a low score has rolled over."""

_PLAY_PHASES = (Phase.PLAYING, Phase.GHOST_EATEN)
_NO_GAME_PHASES = (Phase.BOOT, Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER)


class Status(Enum):
    """Where the estimator is in its life cycle. The module's docstring explains each."""

    NO_GAME = auto()
    READY = auto()
    FOLLOWING = auto()
    INTERRUPTED = auto()
    DOUBTING = auto()
    LOST = auto()


class PlayerMemory(NamedTuple):
    """What is kept of one player's game while it is the other's turn."""

    rules: EditionRules
    levels: Levels


class LifeCycle:
    """Keeps a game in step with one that it only sees.

    Give it every observation with `update`, and every move that is sent with `send`.

    Args:
        rules: The edition's tracks.
        keys: The edition's timing of keys.
        levels: The edition's counting of levels.
        frames_per_second: The true speed of the edition's machine.
        second_player: Another such `rules` and `levels`, if the edition has a game for two.
    """

    def __init__(
        self,
        rules: EditionRules,
        keys: Keys,
        levels: Levels,
        frames_per_second: float,
        second_player: PlayerMemory | None = None,
    ) -> None:
        self.keys = keys
        self.pace = Pace(frames_per_second)
        self.agreement = Agreement()
        self._diagnosis = Diagnosis(self.agreement, self.pace, rules.variant_cure)
        self._rules = rules
        self._levels = levels
        self._counter = FrameCounter(keys, self.pace)

        self._waiting_player = second_player
        self._player: int | None = None  # Whose tracks these are, once a picture has told.
        self._turn_has_passed = False  # The tracks are as that player's last turn left them.

        # The three signs that can lead to a restart. A picture that is followed resets them all.
        self._ready = Debouncer(_PATIENCE)
        self._game_ended = Debouncer(_PATIENCE)
        self._contradiction = Debouncer(_PATIENCE)

        self.status = Status.NO_GAME
        self.doubt: Reason | None = None
        """How the last picture of play contradicted the tracks, if it did."""
        self.last_restart: Restart | None = None
        """When and why the present tracks were started."""
        self._fit = Fit.before_any_picture()
        self._sightings = Sightings(from_ready=False, frame=0)

    # What it knows.

    @property
    def in_play(self) -> bool:
        """Whether the last observation was of play, and the game is in step with it."""
        return self.status is Status.FOLLOWING

    @property
    def game(self) -> Any:
        """The edition's `Game` behind the last picture of play, or None before any.

        It is the estimator's own, so copy it before you step it.
        """
        rules = self._rules
        return rules.game_class.from_state(rules.state) if rules.has_tracks else None

    @property
    def stick(self) -> Direction | None:
        """The stick that best explains Ms. Pac-Man's last move."""
        return DIRECTIONS[self._fit.stick]

    @property
    def frames(self) -> int:
        """The game's frames since the first picture."""
        return self._counter.total

    @property
    def fitted_frames(self) -> int:
        """The frames that best led to the last picture of play from the one before."""
        return self._fit.frames

    @property
    def fitted(self) -> bool:
        """Whether the last picture of play was reached by unbroken play, with nothing to repair."""
        return not (self._fit.repaired or self._fit.frozen)

    @property
    def broken_level(self) -> int | None:
        """The level that is being played, if the machine has broken down on it."""
        return self._rules.broken_level

    @property
    def disagreement(self) -> str | None:
        """Why the game does not seem to be the one expected, if it does not."""
        return self._diagnosis.warning or self._levels.warning

    # What it does.

    def update(self, seen: Observation, time: float | None = None) -> None:
        """Take in a picture.

        Args:
            seen: What vision read in it.
            time: When it was taken, in seconds. Without this, it most likely keeps the pace.
        """
        elapsed = self.pace.advance(time)
        self._follow_turn(seen)
        was_in_play = self.in_play
        # The other player's maze would look like a cut.
        self._levels.watch(seen if seen.player_is_sure else Observation(), self.pace.longest_step)
        if self._levels.cuts.is_cut:
            self._diagnosis.note_cut()
        self._change_status(seen, elapsed)
        self._diagnosis.note_time(seen, elapsed)

        unbroken = was_in_play and self.in_play and not self._fit.frozen
        measured = self._fit.frames if unbroken else None
        self._counter.count(elapsed, measured=measured, followed=self.in_play)
        if unbroken:
            self._learn_from(seen, self._fit)
        else:
            self.pace.look_away()
        self._counter.apply_new_pace()
        self._rules.after_picture(
            seen, in_play=self.in_play, frame=self.keys.now, expected_frames=self.pace.step
        )

    def send(self, move: Direction | None, after: int = 0) -> None:
        """Note the move that answers the last picture, sent so many frames `after` it."""
        self.keys.send(DIRECTION_CODES[move], after)

    def ahead(self) -> Any:
        """A copy of `game`, played on to the last frame that a move sent now is too late for."""
        game = self.game.copy()
        sticks = self.keys.coming(held=self._fit.stick)
        self._rules.roll(game, sticks[: self.keys.too_late_for])
        return game

    def complete(self, seen: Observation) -> Observation:
        """The last observation, with the level if it is certain, and the hidden sprites."""
        if seen.maze is None or seen.phase == Phase.ATTRACT:
            return seen
        if self._levels.cuts.is_cut:
            seen = replace(seen, after_cut=True)
        if not self.in_play:
            guess = self._levels.after_break(seen, cleared=self._shows_later_level(seen))
            return replace(seen, level=guess.known)
        pac, ghosts, fruit = self._rules.fill_in(seen, self._fit)
        ghosts = self._sightings.without_guesses(ghosts, self.keys.now, self.agreement.calm)
        level = self._levels.known
        if (
            level == seen.level
            and pac is seen.pac
            and ghosts is seen.ghosts
            and fruit is seen.fruit
        ):
            return seen  # This is usual, and making another observation takes time.
        return replace(seen, level=level, pac=pac, ghosts=ghosts, fruit=fruit)

    # The transitions. `elapsed` is always the frames since the picture before, going by the pace.

    def _follow_turn(self, seen: Observation) -> None:
        """Take up the tracks and the level of the player whose turn a picture shows."""
        if self._waiting_player is None or seen.phase not in IN_GAME:
            return
        if self._player is None:
            # Whatever has been followed so far was this player's, whoever was guessed at first.
            self._player = seen.player if seen.player_is_sure else None
        elif seen.player != self._player:
            present = PlayerMemory(self._rules, self._levels)
            (self._rules, self._levels), self._waiting_player = self._waiting_player, present
            self._player, self._turn_has_passed = seen.player, True
            self._game_ended.reset()  # Any GAME OVER was the other player's.
            self.doubt = None
            self._wait()

    def _change_status(self, seen: Observation, elapsed: float) -> None:
        """Make the transitions that a picture calls for."""
        pills = _pills_of(seen)
        if self._rules.shows_ready(seen, self.in_play):
            self._ready.add(elapsed)
        elif seen.phase in _NO_GAME_PHASES:
            self._game_ended.add(elapsed)
        elif seen.phase in _PLAY_PHASES and seen.maze and pills is not None:
            self._take_in_play(seen, pills, elapsed)
            return
        if self.status is not Status.LOST:
            self._wait()

    def _take_in_play(self, seen: Observation, pills: Pills, elapsed: float) -> None:
        """Judge a picture of play, and then follow it, restart from it or pass it over."""
        contradiction = self._find_contradiction(seen, pills)
        self._contradiction.update(contradiction is not None, elapsed)
        if self._overturns_pace(seen):
            self._lose(Reason.WRONG_PACE)
        elif contradiction is not None:
            self._doubt(contradiction, may_be_other_player=not seen.player_is_sure)
        else:
            self.doubt = None
            self._wait()

        # For a good picture, `_wait` gives INTERRUPTED whenever the tracks can go on, even in
        # unbroken play. `_follow` then makes the status FOLLOWING again.
        if self.status is Status.INTERRUPTED:
            self._follow(seen, pills, self._counter.expected_since_followed(elapsed))
        elif self.status is not Status.DOUBTING and seen.pac is not None:
            self._restart(seen, pills, elapsed)

    def _wait(self) -> None:
        """Take the status that the screens since the last followed picture call for."""
        if self._ready.confirmed:
            self.status = Status.READY
        elif self._game_ended.confirmed or self._turn_has_passed or not self._rules.has_tracks:
            self.status = Status.NO_GAME
        else:
            self.status = Status.INTERRUPTED

    def _doubt(self, reason: Reason, may_be_other_player: bool) -> None:
        """Pass over a picture that contradicts the tracks, or give them up if that has lasted.

        The tracks of one player are not given up for a maze that may be the other's.
        """
        has_lasted = self._contradiction.confirmed and not may_be_other_player
        if has_lasted or self.status is Status.LOST:
            self._lose(reason)
        else:
            self.status, self.doubt = Status.DOUBTING, reason

    def _lose(self, reason: Reason) -> None:
        """Give the tracks up."""
        self.status, self.doubt = Status.LOST, reason

    def _restart(self, seen: Observation, pills: Pills, elapsed: float) -> None:
        """Start new tracks from a picture, and follow it."""
        usual_reason = Reason.NEW_LIFE if self.status is Status.READY else Reason.JOINED
        game_goes_on = self._rules.has_tracks and not self._game_ended.confirmed
        self.last_restart = restart = Restart(
            reason=self.doubt or usual_reason,
            frame=self.frames,
            same_game=game_goes_on and not self._levels.is_new_game(seen),
            frames_unfollowed=self._counter.unfollowed + self.pace.step,
        )
        self._levels.resume(seen, cleared=self._shows_later_level(seen))
        self._sightings = Sightings(restart.from_ready, self.keys.now)
        self.agreement.start(restart.from_ready)
        if restart.from_ready:
            self.pace.search_widely()
            self._diagnosis.start_life()
        self._rules.start(seen, pills, self._levels.candidates, restart)

        # A new life began at some time since the picture before: on average, halfway.
        # Any other new track is made from this very picture, and has no frames to play.
        self._follow(seen, pills, elapsed / 2 if restart.from_ready else 0.0)

    def _follow(self, seen: Observation, pills: Pills, expected_frames: float) -> None:
        """Play the tracks on to a picture, which is about `expected_frames` ahead of them."""
        self.status, self._turn_has_passed = Status.FOLLOWING, False
        for sign in self._ready, self._game_ended, self._contradiction:
            sign.reset()
        picture = PlayPicture(
            measurement=to_measurement(seen, sure=self._rules.is_sure),
            pills=pills,
            paused=seen.phase == Phase.GHOST_EATEN,
            expected_frames=expected_frames,
            usual_frames=self.pace.mean or math.inf,
            slack=self.pace.slack,
            bounds=self.pace.bounds_around(expected_frames),
            sticks=self.keys.coming(held=self._fit.stick),
        )
        self._fit = self._rules.follow(picture)
        self._sightings.note(seen.ghosts, self._fit.ghosts_shown, self.keys.now)
        self._copy_score_and_lives(seen)

    # What the transitions go by.

    def _find_contradiction(self, seen: Observation, pills: Pills) -> Reason | None:
        """Why a picture of play cannot follow from those before it, if it cannot."""
        rules = self._rules
        if self._ready.confirmed:  # A new life may bring any maze and any pills.
            return None if rules.could_begin_life(seen, self.pace.rate) else Reason.NOT_AT_START
        if self._turn_has_passed or not rules.has_tracks:
            return None
        if self._counter.unfollowed > rules.longest_gap:
            return Reason.LONG_GAP
        if self._shows_other_maze(seen):
            return Reason.OTHER_MAZE
        if abs(self._surplus_of(pills)) > _MANY_PILLS:
            return Reason.OTHER_PILLS
        return Reason.CUT if self._levels.count_is_void else None

    def _overturns_pace(self, seen: Observation) -> bool:
        """Have the pace watch the ghosts. Returns whether their travel made it change its rate.

        While the model foresees the pictures, the pace is plainly right, and they are not watched.
        """
        if seen.phase != Phase.PLAYING or self.agreement.calm or not self._rules.has_tracks:
            self.pace.look_away()
            return False
        return self.pace.watch(seen.ghosts, self._rules.ghost_speeds)

    def _shows_later_level(self, seen: Observation) -> bool:
        """Whether the state's level has been cleared: the maze is another, or has been refilled."""
        if not self._rules.has_tracks:
            return False
        pills = _pills_of(seen)
        refilled = pills is not None and self._surplus_of(pills) > _MANY_PILLS
        return refilled or self._shows_other_maze(seen)

    def _shows_other_maze(self, seen: Observation) -> bool:
        return seen.maze != int(self._rules.state["maze"]) + 1  # A state counts mazes from 0.

    def _surplus_of(self, pills: Pills) -> int:
        """How many more pills a picture shows than the state has."""
        return int(np.count_nonzero(pills)) - int(self._rules.state["pills_left"])

    # What is learnt from a picture.

    def _copy_score_and_lives(self, seen: Observation) -> None:
        """The screen tells these outright, so they need no fitting."""
        state = self._rules.state
        if seen.score is not None:
            self._levels.score = state["score"] = seen.score
            late = state["level"] > _LAST_LEVEL_WITHOUT_EXTRA_LIFE
            state["bonus_given"] = seen.score >= _EXTRA_LIFE_SCORE or late
        if seen.spare_lives is not None:
            state["lives"] = seen.spare_lives + 1

    def _learn_from(self, seen: Observation, fit: Fit) -> None:
        """Tell the pace, the keys, the agreement and its diagnosis of unbroken play."""
        self.pace.note(fit.frames, self.fitted)
        usual_step = self.pace.mean or 1

        if fit.turn != NONE:
            timely = fit.turn_is_timely and usual_step < _LONGEST_STEP_FOR_STICK
            self.keys.saw_turn(fit.turn, timely)
        elif fit.key_ignored:
            self.keys.saw_no_turn()

        stick_is_known = max(usual_step, fit.frames) <= _LONGEST_STEP_FOR_STICK
        surprising_repair = fit.repaired and self._judge_repairs(stick_is_known)
        surprise = surprising_repair or fit.unforeseen_turn
        self.agreement.note(fit.frames, surprise)
        self._diagnosis.note_play(seen, fit.frames, surprise)
        if not self._rules.is_left_to_chance:
            self.agreement.count(fit.frames, speed=self.pace.speed)

    def _judge_repairs(self, stick_is_known: bool) -> bool:
        """Show the agreement how each actor was repaired. Returns whether any was a surprise."""
        old, new = self._rules.state_before_repairs, self._rules.state
        surprises = [
            self.agreement.judge_repair(who, old["ghosts"][who], new["ghosts"][who])
            for who in range(GHOST_COUNT)
        ]
        if stick_is_known:
            surprises.append(self.agreement.judge_repair(PAC, old["pac"], new["pac"]))
        return any(surprises)


def _pills_of(seen: Observation) -> Pills | None:
    """A picture's pills, or vision's best guess while one has always been hidden."""
    return seen.likely_pills if seen.pills is None else seen.pills
