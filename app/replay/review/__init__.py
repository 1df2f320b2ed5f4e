"""The review of a dump's games, as chess sites give one: what went wrong, and what was better.

reviewer.py   is shown each picture, and makes a review of each game
findings.py   declares what a review holds
recent.py     keeps the last seconds, to look back on
dangers.py    follows the danger, and explains deaths and close calls
catch.py      finds the picture of a catch, and its ghost
prizes.py     explains wasted power pills and missed fruit
better.py     searches for the moves that would have been better
verdict.py    accounts for the points
habits.py     groups the mistakes by their causes
"""
