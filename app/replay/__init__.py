"""`mspacbot replay`: running the Bot over stored pictures, which are called a dump.

game_search.py  finds which game a dump shows, and where in its pictures
clock.py        gives each picture its time
running.py      shows the Bot every picture, and writes the outputs
story.py        adds up the Bot's events into games and levels
hindsight.py    finds the picture of each death, and the last moment with a way out
way_out.py      searches the model for that way out
report.py       writes the page, with the chart of chart.py
"""
