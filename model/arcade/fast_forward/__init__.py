"""Many frames in one step, while nothing happens in them. The result is the same, byte for byte."""
