"""The game: its rules in each edition, and the estimators that follow it from pictures.

`observation.py` is what a picture shows, and `protocol.py` is what an edition's model must offer.
`arcade/` and `atari/` play their editions frame by frame, and `foderaro/` is a paper's coarser
model of the arcade. `estimator/` keeps a model in step with the pictures. Most of this is compiled
by numba: `jit/` has the decorators, `records.py` the data structures and `codes.py` the constants.
"""
