"""Follow the six actors from picture to picture.

Each is looked for near where it is expected. Whatever is then left unexplained is offered to the
actors that were not found. Blue ghosts and eyes keep their names by continuity, and by which of two
is drawn on top.
"""

from mspacbot.model.arcade.grid import wrap
from mspacbot.model.codes import DOWN, DX, DY, LEFT, RIGHT, UP
from mspacbot.model.jit import kernel, routine
from mspacbot.vision.colours import FULL

from .layout import BOTTOM, TOP, WIDTH, Lane
from .scene import (
    ACTORS,
    GHOSTS,
    MAX_REACH,
    PAC_MAN,
    THE_FRUIT,
    Fit,
    Scene,
    Tracks,
    explain,
    fit,
    kind_of,
    may_stand,
)
from .shapes import BLUE, EYES, FRUIT, LOOKS, PAC, SIZE, WHITE

# Sets of looks, a bit for each.
_EYES = 15 << EYES
_FRIGHTENED = 1 << BLUE | 1 << WHITE
_PAC = (1 << FRUIT) - (1 << PAC)
_FRUITS = (1 << len(LOOKS)) - (1 << FRUIT)

PULL = 20
_UNEXPLAINED = FULL * 6 // 10
_GLIMPSE = 4 * FULL
"""The least gain at which a sprite that is being followed counts as showing."""
_PLAIN = FULL * 45 // 100
"""The gain for each of its pixels at which a sprite is in plain view."""
_FIND = 14 * FULL
"""The least gain at which a sprite is picked up afresh."""


@kernel
def is_frightened(look: int) -> bool:
    """Whether a look is that of a blue or flashing ghost."""
    return look == BLUE or look == WHITE


@kernel
def is_eyes(look: int) -> bool:
    return EYES <= look < BLUE


@kernel
def apart(tracks: Tracks, a: int, b: int) -> int:
    return int(max(abs(tracks[a].x - tracks[b].x), abs(tracks[a].y - tracks[b].y)))


@routine
def copy_tracks(source: Tracks, target: Tracks) -> None:
    for actor in range(ACTORS):
        target[actor] = source[actor]


@routine
def predict(scene: Scene, actor: int, frames: int) -> None:
    """Carry an actor along its corridor at its recent speed."""
    track = scene.tracks[actor]
    track.last_x, track.last_y, track.last_look = track.x, track.y, track.look
    if track.placed and track.heading >= 0:
        track.carry += track.speed * frames
        heading = track.heading
        for _ in range(min(int(track.carry), 2 * MAX_REACH)):
            for turn in 0, 1, 3:
                way = (heading + turn) % 4
                x, y = wrap(track.x + DX[way]), track.y + DY[way]
                lane = scene.lanes[y, x & 255]
                if lane == Lane.CENTRE.value or (turn == 0 and may_stand(scene, actor, x, y)):
                    track.x, track.y, heading = x, y, way
                    break
        track.carry %= 1
    track.expected_x, track.expected_y = track.x, track.y


@routine
def _possible_looks(tracks: Tracks, actor: int) -> int:
    """The looks that an actor can have now, given the one it had."""
    track = tracks[actor]
    if actor == PAC_MAN:
        return _PAC
    if actor == THE_FRUIT:
        return _FRUITS
    own = 15 << 4 * actor
    if track.last_look < 0:
        return own | _FRIGHTENED | _EYES
    return own | (_EYES if is_eyes(track.last_look) else _FRIGHTENED)


@routine
def _take(scene: Scene, actor: int, found: Fit) -> None:
    track = scene.tracks[actor]
    track.x, track.y, track.placed = found.x, found.y, True
    track.showing = found.gain >= _GLIMPSE and found.gain > found.misfit
    # The mean of two frames has a sprite plainly there, but between two places.
    smeared = scene.blurred or found.misfit >= _GLIMPSE
    plain = smeared and found.gain >= _PLAIN * scene.pixels[found.look, 0]
    track.seen = track.showing and (plain or found.margin >= 2 * FULL + found.misfit // 4)
    track.legible = track.showing and found.clarity >= 2 * FULL
    track.look = found.look


@kernel
def lose(tracks: Tracks, actor: int) -> None:
    track = tracks[actor]
    track.placed = track.showing = track.seen = track.legible = False


@kernel
def _is_find(actor: int, found: Fit) -> bool:
    if actor == THE_FRUIT:
        return found.gain >= 2 * _FIND and found.gain > 2 * found.misfit
    return found.gain >= _FIND and found.gain > found.misfit


@routine
def _follow(scene: Scene, actor: int, reach: int) -> None:
    """Look for an actor near where it was last put."""
    track = scene.tracks[actor]
    looks, x, y = _possible_looks(scene.tracks, actor), track.x, track.y
    # Nearly always it looks as it did, which saves time. But eyes fit a revived ghost too.
    if actor != PAC_MAN and track.placed and not is_eyes(track.look):
        count = 1 if actor == THE_FRUIT else 4
        same = looks & ((1 << count) - 1) << kind_of(track.look)
        found = fit(scene, actor, x, y, reach, same, PULL)
        if found.gain > 2 * _FIND and found.gain > 20 * found.misfit and 8 <= x < WIDTH - 8:
            _take(scene, actor, found)
            return
    found = fit(scene, actor, x, y, reach, looks, PULL)
    at_limit = max(abs(found.x - x), abs(found.y - y)) == reach
    if at_limit and found.misfit > _GLIMPSE and found.gain > 0:
        found = fit(scene, actor, found.x, found.y, min(reach + 3, MAX_REACH), looks, PULL)
    hidden = found.misfit < 2 * _GLIMPSE and found.gain > -_GLIMPSE
    if _is_find(actor, found) or (track.placed and (hidden or found.gain > found.misfit)):
        _take(scene, actor, found)
    else:
        lose(scene.tracks, actor)


@routine
def follow_all(scene: Scene, reach: int, crowded_only: bool) -> None:
    """Follow the placed actors, from the top sprite down."""
    tracks = scene.tracks
    for depth in range(ACTORS):
        for actor in range(ACTORS):
            if tracks[actor].depth != depth or not tracks[actor].placed:
                continue
            wanted = not crowded_only
            for other in range(ACTORS):
                if other != actor and tracks[other].placed:
                    wanted |= apart(tracks, actor, other) < SIZE
            if wanted:
                _follow(scene, actor, reach)


@routine
def rate(scene: Scene) -> int:
    """How well the whole explanation fits the picture and the expected positions."""
    total = explain(scene)
    for track in scene.tracks:
        if track.placed:
            astray = abs(track.x - track.expected_x) + abs(track.y - track.expected_y)
            total -= PULL * min(astray, 2 * SIZE)
    return total


@routine
def _exchange(tracks: Tracks, a: int, b: int) -> None:
    """Give each of two ghosts the other's place, look and past."""
    p, q = tracks[a], tracks[b]
    p.x, q.x = q.x + q.shift - p.shift, p.x + p.shift - q.shift
    p.y, q.y = q.y, p.y
    p.look, q.look = _recoloured(q.look, a), _recoloured(p.look, b)
    p.last_look, q.last_look = _recoloured(q.last_look, a), _recoloured(p.last_look, b)
    p.last_x, q.last_x, p.last_y, q.last_y = q.last_x, p.last_x, q.last_y, p.last_y
    p.heading, q.heading, p.speed, q.speed = q.heading, p.heading, q.speed, p.speed
    p.placed, q.placed, p.seen, q.seen = q.placed, p.placed, q.seen, p.seen
    p.showing, q.showing, p.unseen, q.unseen = q.showing, p.showing, q.unseen, p.unseen
    if p.names != 1 << a and q.names != 1 << b:
        p.names, q.names = q.names, p.names


@kernel
def _recoloured(look: int, ghost: int) -> int:
    return 4 * ghost + look % 4 if 0 <= look < EYES else look


@routine
def untangle(scene: Scene, reach: int, exempt: int) -> None:
    """Where two nameless ghosts overlap, try them the other way round."""
    tracks, kept = scene.tracks, scene.spare[0]
    for a in range(GHOSTS):
        for b in range(a):
            both = tracks[a].placed and tracks[b].placed
            if not both or min(tracks[a].look, tracks[b].look) < EYES:
                continue
            if apart(tracks, a, b) >= SIZE - 2 or a == exempt or b == exempt:
                continue
            merit = rate(scene)
            copy_tracks(tracks, kept)
            _exchange(tracks, a, b)
            for _ in range(2):
                follow_all(scene, reach, True)
            if rate(scene) <= merit + FULL:
                copy_tracks(kept, tracks)


@routine
def _next_clue(scene: Scene, start: int) -> tuple[int, int, int]:
    """From a tile on, the first with unexplained pixels: its number, and their centre."""
    for tile in range(start, BOTTOM // 8 * 28):
        left, top = tile % 28 * 8, tile // 28 * 8
        glance = 0
        for y in range(4):
            for x in range(4):
                glance += scene.residue[top + 2 * y, left + 2 * x + y % 2] > _UNEXPLAINED
        if glance >= 2:
            x, y = left + 4, top + 4
            for _ in range(2):
                count, sum_x, sum_y = unexplained(scene, x - 9, y - 9, 18)
                x, y = sum_x // max(count, 1), sum_y // max(count, 1)
            if count >= 16:
                return tile, x, y
    return -1, 0, 0


@routine
def unexplained(scene: Scene, left: int, top: int, size: int) -> tuple[int, int, int]:
    count = sum_x = sum_y = 0
    for y in range(max(top, TOP), min(top + size, BOTTOM)):
        for x in range(max(left, 0), min(left + size, WIDTH)):
            if scene.residue[y, x] > _UNEXPLAINED:
                count, sum_x, sum_y = count + 1, sum_x + x, sum_y + y
    return count, sum_x, sum_y


@routine
def _claim(scene: Scene, x: int, y: int) -> bool:
    """Offer an unexplained patch to the actors that might be it. Returns whether one took it."""
    tracks = scene.tracks
    taker, best, best_score = -1, Fit(0, 0, 0, 0, 0, 0, 0), 0
    for actor in range(ACTORS):
        track = tracks[actor]
        looks = _possible_looks(tracks, actor)
        if track.showing and actor >= GHOSTS:
            continue
        if actor < GHOSTS:
            looks |= _FRIGHTENED | _EYES
            if track.showing:  # its own colour elsewhere would show that it was misnamed
                if track.look < EYES or max(abs(track.x - x), abs(track.y - y)) < SIZE:
                    continue
                looks = 15 << 4 * actor
        found = fit(scene, actor, x, y, 6, looks, 0)
        way = abs(wrap(found.x - track.x + 112) - 112) + abs(found.y - track.y)
        score = found.gain - (5 * min(way, 60) if track.look >= 0 else 300) - 100 * track.placed
        if _is_find(actor, found) and score > best_score:
            taker, best, best_score = actor, found, score
    if taker < 0:
        return False
    if tracks[taker].showing:
        heir, nearest = -1, 10**6
        for ghost in range(GHOSTS):
            way = abs(tracks[ghost].x - best.x) + abs(tracks[ghost].y - best.y)
            if not tracks[ghost].showing and way < nearest:
                heir, nearest = ghost, way
        if heir >= 0:
            _exchange(tracks, taker, heir)
    _take(scene, taker, best)
    return True


@routine
def recover(scene: Scene, reach: int) -> bool:
    """Look for the missing actors. Returns whether any turned up."""
    found = False
    for actor in range(THE_FRUIT):
        track = scene.tracks[actor]
        if not track.placed and track.look >= 0:
            _follow(scene, actor, reach)
            found |= track.placed
    explain(scene)
    tile, last_x, last_y = TOP // 8 * 28, -SIZE, -SIZE
    for _ in range(24):
        tile, x, y = _next_clue(scene, tile)
        if tile < 0:
            break
        if abs(x - last_x) + abs(y - last_y) > 3 and _claim(scene, x, y):
            found, last_x = True, -SIZE
            follow_all(scene, 2, True)
            explain(scene)
        else:
            tile, last_x, last_y = tile + 1, x, y
    return found


@routine
def remember(scene: Scene, actor: int, frames: int) -> bool:
    """Update an actor's heading and speed. Returns whether it was seen to move."""
    track = scene.tracks[actor]
    dx, dy = wrap(track.x - track.last_x + 112) - 112, track.y - track.last_y
    travelled, followed = abs(dx) + abs(dy), track.seen and track.unseen == 0
    if track.last_look < 0 or travelled > 3 * frames + 3:
        followed, track.speed = False, 1.0
        track.heading = track.look % 4 if track.look < BLUE else -1
    elif travelled and (track.seen or (track.x, track.y) == (track.expected_x, track.expected_y)):
        sideways = dx != 0 and (dy == 0 or track.heading == UP or track.heading == DOWN)
        track.heading = (LEFT if dx < 0 else RIGHT) if sideways else (UP if dy < 0 else DOWN)
    if followed and frames:
        track.speed += 0.15 * (travelled / frames - track.speed)
    if track.seen:
        track.carry, track.unseen = 0.5, 0
    else:
        track.unseen += max(frames, 1)
    return bool(followed and travelled)
