"""Measure vision against labels, which give the truth for each frame. This is `mspacbot accuracy`.

`examiner.py` reads a dump's pictures beside its labels. `grading.py` marks each reading, and
`contact_sheet.py` draws the worst ones.
"""
