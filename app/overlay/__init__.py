"""The overlay, a diagram of what the bot sees and thinks, and the video that shows it.

`draw`, in `diagram.py`, makes the diagram for one frame. It has `legend.py` and `advice_marks.py`
draw their parts, all with the pen of `pen.py`. `layout.py` puts the game's picture beside that
diagram or under its plans, and `video.py` writes such frames into the file of `--video`.
The window of `--overlay` is in `live/overlay_window/`.
"""

from .diagram import draw as draw
from .layout import Box as Box
from .layout import Shot as Shot
from .layout import VideoStyle as VideoStyle
from .layout import cropped as cropped
from .layout import resized as resized
from .layout import side_by_side as side_by_side
from .pen import BRANCH as BRANCH
from .pen import CELL as CELL
from .pen import GHOSTS as GHOSTS
from .pen import IN_TIME as IN_TIME
from .pen import LATE as LATE
from .pen import PAC as PAC
from .pen import PATH as PATH
from .video import VIDEO_ENDINGS as VIDEO_ENDINGS
from .video import VideoWriter as VideoWriter
from .video import check_video_ending as check_video_ending

LIVE_DRAWING_SECONDS = 0.028
"""The least time between two diagrams in live play.

It lies between one frame and two, so that every other frame is drawn even if their times jitter.
"""
