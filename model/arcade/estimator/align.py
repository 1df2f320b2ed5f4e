"""Playing a track on to a picture: how many frames passed, and what did the stick do meanwhile?

A *hypothesis* says what happened since the last picture. It is played on the model frame by frame,
and every frame is a possible stopping point. The cost of stopping is the misfit with the picture,
plus a *price* for each way in which the hypothesis or the count of frames departs from what was
expected. The cheapest stopping point of all becomes the track's state.

The expected hypothesis is played first. It usually fits exactly, and then every other is ruled out
by its price alone, without being played.

The pause for an eaten ghost shows nothing to count its frames by, so they are counted by the clock,
which a busy machine puts out by a frame or two. Yet the eyes of other ghosts travel on in it,
unseen. So a pause is played for just as long as its timer says, whenever it is seen to end. But
that timer rests on the machine's own clock, which only the end of a pause shows. So for a life's
first pause the counted frames decide. Either way, eyes that fit only the other story overrule it.

Prices are in pixels of misfit. They were chosen by judgement. Those for a hypothesis are under one
pixel each, so that they decide only between stories that fit equally well.
"""

import numpy as np

from mspacbot.model.codes import DYING, GHOST_EATEN, LEVEL_CLEAR, NONE, PLAYING, READY
from mspacbot.model.estimator.edition_rules import PlayPicture
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Float, Int64, Struct

from ..state import State
from ..stepping import run_frame
from .misfit import misfit
from .track import Track

CLOCK_PERIOD = 6
"""Frames between two ticks of `State.clock`, the machine's tenth-second clock."""

_PRICE_A_FRAME = 0.45
"""For each frame more or fewer than expected. A frame moves every actor by about a pixel, so the
picture outweighs this, and it decides only where nothing moves."""

_MOST_PRICE_FOR_FRAMES = 2.5
"""The cap on that price, so that a count far from the expected one can still win by fitting."""

_PRICE_OF_OTHER_STICK = 0.2
"""For a stick that is not what our keys asked for."""

_PRICE_OF_TWO_CHANGES = 0.3
"""For a stick that changed twice between two pictures. It is under the price of a wrong facing."""

_PRICE_OF_OTHER_RESUMPTION = 0.3
"""For a frozen game that goes on at another frame than its timer says."""

_PRICE_OF_UNLIKELIER_CAUSE = 0.1
"""Added to that for blaming a pause's timer when that is sure, or the count when it is not."""

_PRICE_OF_NO_COLLISION = 0.7
"""For Ms. Pac-Man passing through a ghost that the model has her meet."""

_PRICE_OF_PLAYING_IN_PAUSE = 6.0
"""For being in play while the picture shows an eaten ghost's score. It is as much as a lost actor,
so that a ghost which is misread by a pixel cannot end the pause."""

_SPARE_FRAMES = 4
"""How many frames beyond the expected count are always tried, for pictures that were dropped."""

_SPARE_FRAMES_AFTER_READY = 16
"""The same for a life's first picture, since the frame on which play began is not known."""

_MOST_FRAMES = 240
"""The most that are played between two pictures, which bounds the time that one picture takes.
After a longer gap, the actors are simply put where they are seen."""

_LONGEST_FULL_SEARCH = 24
"""Frames: a little over the sparsest pace. In a longer gap, only the last frames are searched for a
change of stick, because the work grows with the square of the frames."""

_LONGEST_STEP_FOR_TWO_CHANGES = 3
"""Frames between pictures, up to which a second change of stick is tried. Over more, too many
such stories fit equally well."""

_EARLIEST_END_OF_PAUSE = 8
"""Frames by which the pause for an eaten ghost can end before the state's timer says. The machine's
clock, which may not be known yet, accounts for up to five of them."""

_NEVER = _MOST_FRAMES + 1
"""A frame that is never reached."""


class Hypothesis(Struct):
    """What may have happened since the last picture. Frames count from 0 at that picture."""

    stick: Int64  # NONE if the stick did as our keys asked. Else it went this way in the end.
    change_at: Int64  # The frame on which it did.
    first_stick: Int64  # Where it was until then, which is usually where it had been.
    resume_at: Int64  # The frame on which a frozen game goes on, or `_NEVER`.
    timer_is_right: Bool  # A pause that ends on another frame than it says was miscounted.
    collides: Bool  # Meeting a ghost has its effect.
    price: Float  # Of all of the above.


class Workspace(Struct):
    """The working memory of `align`, since compiled code cannot allocate any."""

    before: State  # The track's state at the last picture.
    trial: State  # The state on which a hypothesis is being played.
    hypothesis: Hypothesis  # That hypothesis.
    any_froze: Bool  # Some hypothesis has run into a collision, or the level's end.

    # The cheapest stopping point so far.
    best: State
    best_cost: Float
    best_frames: Int64
    best_stick: Int64


@routine
def align(track: Track, picture: PlayPicture, work: Workspace) -> int:
    """Play `track.state` on to a picture, and set `track.stick`.

    Args:
        track: The track, as it was at the last picture.
        picture: The new picture.
        work: Its `before` is left as the track's old state, and its `best` as the new one.

    Returns:
        The frames that were played.
    """
    phase = track.state.phase
    spare = _SPARE_FRAMES_AFTER_READY if phase == READY else _SPARE_FRAMES
    last = min(int(picture.expected_frames) + spare + picture.slack, _MOST_FRAMES)
    resume_due = track.state.timer - 1 if phase == GHOST_EATEN else _NEVER
    timer_is_sure = phase != GHOST_EATEN or track.knows_clock
    work.before = track.state
    work.best_cost = np.inf
    work.any_froze = False

    hypothesis = work.hypothesis
    hypothesis.stick = NONE
    hypothesis.first_stick = track.stick
    hypothesis.resume_at = resume_due
    hypothesis.timer_is_right = hypothesis.collides = True
    hypothesis.price = 0.0
    _play_hypothesis(track, picture, last, work)

    # The other hypotheses each pick one frame. In a frozen game that may go on, it is the frame on
    # which it does, and `last` stands for staying frozen. Otherwise the stick changes on it.
    still_paused = picture.paused and phase == GHOST_EATEN
    may_resume = phase != PLAYING and phase != LEVEL_CLEAR and not still_paused
    search_all = phase == READY or picture.expected_frames <= _LONGEST_FULL_SEARCH
    first = 0 if search_all else last - 2 * _SPARE_FRAMES
    end = last + 1 if may_resume else last
    for collides in (True, False):
        if not collides and (not work.any_froze or phase == DYING):
            break  # There is no collision to undo, or resuming has already undone it.
        for frame in range(first, end):
            for stick in range(NONE + 1):
                hypothesis.stick = stick
                hypothesis.change_at = 0 if may_resume else frame
                hypothesis.resume_at = frame if may_resume and frame < last else _NEVER
                hypothesis.collides = collides
                for timer_is_right in (True, False):
                    if not timer_is_right and phase != GHOST_EATEN:
                        continue  # Only the pause for an eaten ghost has a timer to doubt.
                    hypothesis.timer_is_right = timer_is_right
                    hypothesis.price = _price_of(hypothesis, resume_due, timer_is_sure)
                    if hypothesis.price < work.best_cost:
                        _play_hypothesis(track, picture, last, work)
    if phase == PLAYING:
        _try_two_changes(track, picture, last, work)

    track.state = work.best
    track.stick = work.best_stick
    return work.best_frames


@kernel
def _try_two_changes(track: Track, picture: PlayPicture, last: int, work: Workspace) -> None:
    """Play the stories in which the stick changed at once, and again before the picture.

    They are a last resort, since a turn there and back can also hide a frame that was miscounted.
    """
    step = int(picture.expected_frames + 0.5)
    if not 1 < step <= _LONGEST_STEP_FOR_TWO_CHANGES or misfit(work.best, picture.measurement) == 0:
        return
    hypothesis = work.hypothesis
    hypothesis.collides = True
    hypothesis.price = _PRICE_OF_TWO_CHANGES
    for frame in range(1, step):
        for first_stick in range(NONE):
            for stick in range(NONE):
                if stick != first_stick and hypothesis.price < work.best_cost:
                    hypothesis.first_stick, hypothesis.stick = first_stick, stick
                    hypothesis.change_at = frame
                    _play_hypothesis(track, picture, last, work)


@kernel
def _price_of(hypothesis: Hypothesis, resume_due: int, timer_is_sure: bool) -> float:
    """The price of a hypothesis, if the state's timer has the game go on at `resume_due`."""
    price = 0.0 if hypothesis.stick == NONE else _PRICE_OF_OTHER_STICK
    if not hypothesis.collides:
        price += _PRICE_OF_NO_COLLISION
    if hypothesis.resume_at != resume_due:
        price += _PRICE_OF_OTHER_RESUMPTION
    if hypothesis.timer_is_right != timer_is_sure:
        price += _PRICE_OF_UNLIKELIER_CAUSE
    return price


@routine
def _play_hypothesis(track: Track, picture: PlayPicture, last: int, work: Workspace) -> None:
    """Play `work.hypothesis` for up to `last` frames, and keep any cheaper stopping point."""
    work.trial = work.before
    state, hypothesis, sticks = work.trial, work.hypothesis, picture.sticks
    stick = track.stick
    for frames in range(last + 1):
        frames_off = abs(frames - picture.expected_frames)
        price = hypothesis.price + min(_PRICE_A_FRAME * frames_off, _MOST_PRICE_FOR_FRAMES)
        if picture.paused and state.phase == PLAYING:
            price += _PRICE_OF_PLAYING_IN_PAUSE
        if price < work.best_cost:
            cost = price + misfit(state, picture.measurement)
            if cost < work.best_cost:
                work.best = state
                work.best_cost = cost
                work.best_frames = frames
                work.best_stick = stick

        if hypothesis.stick == NONE:
            stick = sticks[min(frames, len(sticks) - 1)]
        elif frames >= hypothesis.change_at:
            stick = hypothesis.stick
        else:
            stick = hypothesis.first_stick

        if state.phase == PLAYING:
            run_frame(state, stick, hypothesis.collides)
            work.any_froze |= state.phase != PLAYING
        elif frames == hypothesis.resume_at:
            _resume(state, stick, hypothesis.timer_is_right)
        else:
            _stay_frozen(state, stick, hypothesis.timer_is_right)


@kernel
def _stay_frozen(state: State, stick: int, timer_is_right: bool) -> None:
    """Play a frame in which the game stays frozen, whatever the model's timer says."""
    if state.phase == GHOST_EATEN and (state.timer > 1 or not timer_is_right):
        # Eyes move on during this pause, so the frame is really played.
        state.timer = max(state.timer, 2)  # With 1, this frame would end the pause.
        run_frame(state, stick, True)
    else:
        state.frame += 1


@kernel
def _resume(state: State, stick: int, timer_is_right: bool) -> None:
    """Play a frame on which a frozen game goes on."""
    if state.phase == GHOST_EATEN:
        if state.timer <= _EARLIEST_END_OF_PAUSE:
            while timer_is_right and state.timer > 1:
                run_frame(state, stick, True)
            # The pause ends on a tick of the clock, so this also shows where the clock stands.
            state.timer = 1
            state.clock = CLOCK_PERIOD - 1
            run_frame(state, stick, True)
            return
        state.chain -= 1  # It is too soon for that, so no ghost was eaten after all.
    state.phase = PLAYING
    run_frame(state, stick, False)  # Without collisions, or the same one would freeze it again.
