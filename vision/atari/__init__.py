"""Reads the Atari 2600 edition. docs/guide/atari.md describes how."""
