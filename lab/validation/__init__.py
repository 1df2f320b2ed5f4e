"""`mspacbot validate`: testing a model against a trace of the real game.

`traces.py` reads the trace and runs the tests, `windows.py` makes the predictions, and `figures.py`
reports the result. `arcade.py` and `atari.py` connect each edition's models to them.
"""
