"""The built-in game: the model drawn with our own art."""
