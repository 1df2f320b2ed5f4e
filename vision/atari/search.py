"""FORWARDER: vision.atari.search.search -> vision.atari.maze_search.find_mazes."""

# FORWARDER: vision.atari.search.search -> vision.atari.maze_search.find_mazes
from .maze_search import find_mazes

search = find_mazes
