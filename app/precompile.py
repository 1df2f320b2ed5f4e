"""FORWARDER."""

# FORWARDER: mspacbot.precompile -> mspacbot.rehearsal
from mspacbot.rehearsal import load_compiled, load_vision  # noqa: F401
