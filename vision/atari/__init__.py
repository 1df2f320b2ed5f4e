"""Reads the Atari 2600 edition. docs/atari.md describes how."""
