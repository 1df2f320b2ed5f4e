"""The rules of the Atari 2600 cartridge, frame by frame."""
