"""A cause for every death.

witness.py  keeps the last seconds of the Bot's steps, and hands them over at a death
escape.py   finds the last moment at which a key could have saved Ms. Pac-Man
mishaps.py  finds what went wrong around that moment
verdict.py  names the cause, in one line
watcher.py  does all that beside live play, and saves the pictures for `--keep-deaths`
"""
