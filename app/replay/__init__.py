"""`mspacbot replay`: running the Bot over stored pictures, which are called a dump.

game_search.py  finds which game a dump shows, and where in its pictures
clock.py        gives each picture its time
running.py      shows the Bot every picture, and writes the outputs
story.py        adds up the Bot's events into games and levels
review/         finds each game's verdict, habits, danger and mistakes
page/           writes those as the page of `--report`
"""
