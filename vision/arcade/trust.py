"""How far each sprite of a picture can be trusted."""

# FORWARDER: trust.with_trust -> actors.with_trust
from .actors import with_trust  # noqa: F401
