"""The bot over a dump of frames, and a report on the game in it."""
