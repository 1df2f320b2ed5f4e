"""Reading the arcade game's screen."""
