"""The arcade's work for one picture: play each track on to it, and repair what still differs."""

from mspacbot.model.codes import GHOST_EATEN, NONE, PLAYING
from mspacbot.model.estimator.directions import opposite
from mspacbot.model.estimator.edition_rules import Fit, PlayPicture
from mspacbot.model.estimator.measurement import ACTOR_COUNT, FRUIT, GHOST_COUNT, PAC
from mspacbot.model.jit import routine
from mspacbot.model.records import RecordArray

from ..grid import can_go
from ..pills import power_pills_left
from .align import Workspace, align
from .fright_filter import start_filter, watch_turn
from .misfit import ASSIGNMENTS, best_assignment, misfit
from .repair import repair_fruit, repair_ghost, repair_pac, repair_phase, repair_pills
from .track import POWER_PILLS, Track


@routine
def follow_all(
    tracks: RecordArray[Track], picture: PlayPicture, workspaces: RecordArray[Workspace]
) -> tuple[int, Fit]:
    """Bring every track up to a picture.

    Args:
        tracks: The tracks, in any order.
        picture: The picture.
        workspaces: One record of working memory, in an array, which Python passes much faster.
            It is left as `align` leaves it for the believed track.

    Returns:
        The index of the believed track, which is the one that had fitted best before this picture,
        and how it fitted.
    """
    work, believed = workspaces[0], 0
    for index in range(len(tracks)):
        if tracks[index].total_error < tracks[believed].total_error:
            believed = index
    frames = 0
    for offset in range(1, len(tracks) + 1):  # The believed track comes last.
        frames = _follow(tracks[(believed + offset) % len(tracks)], picture, work)

    track, before = tracks[believed], work.before
    pac, asked = track.state.pac, picture.sticks[0]
    sprites, slots = picture.measurement, ASSIGNMENTS[track.assignment]
    has_reversed = pac.dir == opposite(before.pac.dir)
    return believed, Fit(
        frames=frames,
        frozen=track.state.phase != PLAYING or before.phase != PLAYING,
        stick=track.stick,
        turn=pac.dir if pac.dir != before.pac.dir else NONE,
        turn_is_timely=has_reversed and frames == 1 and before.pac.stall == 0,
        key_ignored=frames > 0 and asked != pac.dir and can_go(track.state.maze, pac.tile, asked),
        ghosts_shown=(
            sprites[slots[0]].seen,
            sprites[slots[1]].seen,
            sprites[slots[2]].seen,
            sprites[slots[3]].seen,
        ),
        exact=track.error == 0,
        repaired=track.repaired,
        unforeseen_turn=track.unforeseen_turn,
    )


@routine
def _follow(track: Track, picture: PlayPicture, work: Workspace) -> int:
    """Bring one track up to a picture, and return the frames that it played."""
    frames = align(track, picture, work)
    state, before, measurement = track.state, work.before, picture.measurement
    track.repaired = track.unforeseen_turn = False
    track.knows_clock |= before.phase == GHOST_EATEN and state.phase == PLAYING
    track.assignment = best_assignment(state, measurement)
    track.error = misfit(state, measurement)
    track.total_error += track.error

    repair_phase(track, picture.paused, picture.pills, frames)
    if state.phase != PLAYING or before.phase == GHOST_EATEN or picture.paused:
        # In and just after a pause, sprites are missing or shifted, so nothing is repaired.
        for actor in range(ACTOR_COUNT):
            track.evidence[actor].was_seen = False
        return frames

    repair_pac(track, before.pac, measurement[PAC], frames)
    for who in range(GHOST_COUNT):
        sprite = measurement[ASSIGNMENTS[track.assignment, who]]
        repair_ghost(track, who, before.ghosts[who], sprite, frames)
        watch_turn(track, who)
    repair_pills(track, picture.pills, frames)
    repair_fruit(track, measurement[FRUIT], frames)

    # With every power pill left, the fright sequence is at its start. A track may learn that late,
    # if they were blinked off when it joined.
    if not state.in_sequence and not state.fright and power_pills_left(state) == POWER_PILLS:
        start_filter(track, True)
    return frames
