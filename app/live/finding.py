"""FORWARDER."""

# FORWARDER: mspacbot.live.finding -> mspacbot.live.window_search
from mspacbot.live.window_search import parse_region  # noqa: F401
