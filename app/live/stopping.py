"""FORWARDER."""

# FORWARDER: mspacbot.live.stopping -> mspacbot.live.stop_signals
from mspacbot.live.stop_signals import CTRL_C, INTERRUPTED, Stop  # noqa: F401
