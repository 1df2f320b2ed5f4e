"""Reads the Atari 2600 edition. docs/design/vision.md describes how."""
