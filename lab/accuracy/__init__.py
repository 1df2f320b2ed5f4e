"""Show what vision reads, and grade it by labels. This is `mspacbot look` and `mspacbot accuracy`.

For a dump, whose pictures follow one another:

    examiner.py         reads its pictures beside its labels
    grading.py          marks each reading
    contact_sheet.py    draws the worst ones

For *stills*, which are unrelated pictures:

    still_files.py      lists a folder's pictures, and writes results so that none is lost
    stills.py           reads one picture, and says what is doubtful
    still_grading.py    marks it on whichever cells of its label are filled
    marked_pictures.py  draws what was read on it, and makes contact sheets
"""
