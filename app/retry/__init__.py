"""`mspacbot retry`: playing the mistakes of an arcade game again, in the cabinet.

attempt.py   plays one try at a mistake, and judges how it went
practice.py  goes from try to try, to the better line and to other mistakes
screen.py    draws the game with the better line, and the text beside it
window.py    opens the window, and turns its keys into calls on the practice
"""
