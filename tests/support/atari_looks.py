"""ALE's pictures as other emulators and dumps show them.

A *look* is a function from one of ALE's pictures to the picture that would be shown. Some remember
the frame before, so each stream needs a new look, and must give it every frame in turn.
"""

import subprocess

import cv2
import numpy as np

from mspacbot.formats.states import StateWriter
from mspacbot.vision.atari.palette import MAME, STELLA


def ale():
    """ALE's own pictures, unchanged."""
    return lambda picture: picture


def stella(blend=0.5):
    """Stella's darker colours and wide pixels, with black above and below, and its phosphor effect,
    in which a pixel keeps the share `blend` of its brightness for the next frame."""
    glow = 0

    def look(picture):
        nonlocal glow
        glow = np.maximum(cv2.subtract(picture, (11, 11, 4, 0)), np.uint8(glow * blend))
        screen = cv2.copyMakeBorder(glow, 11, 7, 0, 0, cv2.BORDER_CONSTANT)
        return cv2.resize(screen, (640, 480), interpolation=cv2.INTER_NEAREST_EXACT)

    return look


def television(height, lines=240):
    """Stella with its TV effects, in a window so many pixels high: colour that is blurred across,
    and so many scanlines, which need not keep step with the rows."""
    distance_from_line = abs(((np.arange(height) + 0.5) * lines / height + 0.25) % 1 - 0.5)
    brightness = (1 - 0.66 * distance_from_line).astype(np.float32)[:, None, None]

    def look(picture):
        screen = cv2.copyMakeBorder(picture, 11, 7, 0, 0, cv2.BORDER_CONSTANT)
        wide = cv2.resize(screen, (640, len(screen)), interpolation=cv2.INTER_NEAREST_EXACT)
        signal = cv2.cvtColor(wide, cv2.COLOR_BGR2YCrCb)
        signal[..., 1:] = cv2.blur(signal[..., 1:], (13, 1))
        size = height * 4 // 3, height
        shown = cv2.cvtColor(signal, cv2.COLOR_YCrCb2BGR)
        shown = cv2.resize(shown, size, interpolation=cv2.INTER_NEAREST_EXACT)
        return np.uint8(shown * brightness)

    return look


def recoloured(palette):
    """The same picture in another palette. Green and red are enough to tell ALE's colours apart."""
    table = np.zeros((256, 256, 3), np.uint8)
    table[:] = 44, 161, 179  # the spare lives, which vision has no colour for
    table[0, 0] = 0
    for (_, green, red), colour in zip(_colours(STELLA), _colours(palette), strict=True):
        table[green, red] = colour
    return lambda picture: table[picture[..., 1], picture[..., 2]]


def mame():
    """MAME's palette, its mean of two frames, and its smallest window."""
    recolour, last = recoloured(MAME), None

    def look(picture):
        nonlocal last
        new = recolour(picture)
        both, last = cv2.addWeighted(new, 0.5, new if last is None else last, 0.5, 0), new
        screen = cv2.copyMakeBorder(both, 13, 0, 8, 8, cv2.BORDER_CONSTANT)
        return cv2.resize(screen, (297, 223), interpolation=cv2.INTER_NEAREST_EXACT)

    return look


def _colours(palette):
    return palette.floor, *palette.walls, *palette.actors, *palette.fruits


def write_video(path, pictures):
    """As Gymnasium does: H.264 with subsampled colour, at 30 pictures a second."""
    source = "-f rawvideo -s 160x210 -pix_fmt bgr24 -r 30 -i -"
    command = f"ffmpeg -v error -y {source} -c:v libx264 -pix_fmt yuv420p".split()
    with subprocess.Popen([*command, str(path)], stdin=subprocess.PIPE) as ffmpeg:
        for picture in pictures:
            ffmpeg.stdin.write(picture.tobytes())


def write_labels(path, labels, edition):
    with StateWriter(path, labels=True, edition=edition) as writer:
        for label in labels:
            writer.write(label)
