"""The review of a dump's games, as chess sites give one: what went wrong, and what was better."""
