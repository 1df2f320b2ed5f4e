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
    video = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*codec), rate, (64, 48))
    for frame in frames:
        video.write(frame)
    video.release()
    return path


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def mng(frames, size=(64, 48), before=b"", after=b""):
    header = chunk(b"MHDR", struct.pack(">7I", *size, 60, 0, 0, 0, 0x41))
    images = b"".join(png(frame)[8:] for frame in frames)
    return b"\x8aMNG\r\n\x1a\n" + header + before + images + after + chunk(b"MEND", b"")
