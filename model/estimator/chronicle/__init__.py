"""Working out what happened in a game from what its pictures show.

This is the only place that does so. `games.Chronicle` is shown every picture, tells the games
apart, and hands the pictures of each to `players.py`. That gives a picture to the player whose turn
it is, who has one reader for each kind of event:

    score.py    the score, in spite of misread digits and of the roll-over at a million
    levels.py   a level was cleared, or began, and its number
    deaths.py   Ms. Pac-Man was caught
    prizes.py   a fruit appeared, or she ate a fruit or a ghost

They go by the screen and not by the model's state, so that they also work on a game that the model
cannot follow, such as a remake. Any one picture can be misread, so none of them believes a change
until it has lasted or has a second sign. All their times are the game's frames, so that they work
alike on every frame and on every twentieth.
"""
