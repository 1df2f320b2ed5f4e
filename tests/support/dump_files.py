"""Small dumps to read back."""

import struct
import zlib

import cv2
import numpy as np

from mspacbot.capture import open_dump

COUNT = 12


def picture(number, size=(48, 64)):
    """Noise, so that it takes room when packed, around a red patch and a grey that counts."""
    image = np.random.default_rng(number).integers(30, 200, (*size, 3), np.uint8)
    image[:16, :16] = (0, 0, 255)
    image[16:48, 16:48] = 10 * (number % 25)
    return image


FRAMES = np.stack([picture(number) for number in range(COUNT)])


def png(image):
    return cv2.imencode(".png", image)[1].tobytes()


def read(path):
    with open_dump(path) as dump:
        return list(dump), dump.warnings


def pictures(path):
    return np.stack([frame.picture for frame in read(path)[0]])


def numbers(frames):
    return [round(frame.picture[24:40, 24:40].mean() / 10) for frame in frames]


def cut(path, share=0.6):
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])


def write_video(path, codec, rate=30, frames=FRAMES):
    video = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*codec), rate, frames[0].shape[1::-1])
    for frame in frames:
        video.write(frame)
    video.release()
    return path


def mame_avi(frames, rate=60):
    """Raw BGR, bottom row first. The width must be a multiple of 4."""

    def riff(kind, data):
        return kind + struct.pack("<I", len(data)) + data

    count, (height, width, _), size = len(frames), frames[0].shape, frames[0].size
    main = struct.pack("<10I16x", 10**6 // rate, 0, 0, 0, count, 0, 1, size, width, height)
    stream = struct.pack("<8s12x5I16x", b"vidsDIB ", 1, rate, 0, count, size)
    bitmap = struct.pack("<3I2H2I16x", 40, width, height, 1, 24, 0, size)
    streams = riff(b"LIST", b"strl" + riff(b"strh", stream) + riff(b"strf", bitmap))
    header = riff(b"LIST", b"hdrl" + riff(b"avih", main) + streams)
    movie = b"".join(riff(b"00db", frame[::-1].tobytes()) for frame in frames)
    return riff(b"RIFF", b"AVI " + header + riff(b"LIST", b"movi" + movie))


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def mng(frames, size=(64, 48), before=b"", after=b""):
    header = chunk(b"MHDR", struct.pack(">7I", *size, 60, 0, 0, 0, 0x41))
    images = b"".join(png(frame)[8:] for frame in frames)
    return b"\x8aMNG\r\n\x1a\n" + header + before + images + after + chunk(b"MEND", b"")
