"""Frames from files, and recordings to files. Start at `dump.py`, which tells the formats apart.

- `passes.py` opens one dump several times, for less than the cost of so many.
- `video.py` reads what FFmpeg can. `containers.py` knows such files by their first bytes, and
  `av_process.py` runs `decoder.py` and `encoder.py`, which use PyAV, as separate programs.
  `decoding.py` takes the decoder's pictures, which come as `tiles.py` through `ring.py`.
  `hdr.py` gives HDR video an ordinary screen's colours.
- `images.py` reads one image file for each frame, `animation.py` many frames in one image file,
  `joined.py` images end to end, `mng.py` MAME's movies, and `arrays.py` NumPy's files.
- `minari.py` reads Minari's datasets, through the separate program `minari_reader.py`.
- `foreign.py` knows the containers that are refused, although pictures may lie in them.
- `recording.py` defines our own lossless format, and `recorder.py` writes it during live play.
  `last_seconds.py` keeps the end of one in memory.
- `folder_or_zip.py` and `pixels.py` serve the readers: they list files, and decode pictures.

Every reader is a generator of `Frame`s, and holds one picture at a time. It takes `warn`, to which
it reports damage after giving all that it could read, and the `Total` of `total.py`, which it tells
how many frames to expect. It raises `CaptureError` for a file that it cannot use at all, and checks
each size that a file claims before it spends memory on it.
"""
