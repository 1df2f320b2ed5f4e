"""Playing many frames in one step, while nothing happens in them but movement.

Such a run of frames is called a quiet stretch. `bounds.py` finds how long the next one lasts, and
`skipping.py` plays it. Both use `speed_sums.py` to tell how far an actor gets in so many ticks.

The result must be the same, byte for byte, as that of playing the frames tick by tick. So a new
rule needs a bound in `bounds.py`. tests/model/test_fast_forward.py compares the two.
"""
