"""FORWARDER: vision.atari.glance -> vision.atari.quick_checks."""

# FORWARDER: vision.atari.glance -> vision.atari.quick_checks
from . import quick_checks

looks_like_start_screen = quick_checks.looks_like_start_screen
looks_rgb = quick_checks.looks_rgb
