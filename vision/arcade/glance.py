"""What a picture's colours tell before it is read."""

# FORWARDER: glance.looks_rgb -> maze_search.looks_rgb
# FORWARDER: glance.looks_like_start_screen -> screens.looks_like_start_screen
from .maze_search import looks_rgb  # noqa: F401
from .screens import looks_like_start_screen  # noqa: F401
