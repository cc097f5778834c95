"""One student's homework: the exercise, its answer sheet, and the rules for marking it.

A sheet goes through these files in order:

    read_sheet.py, labels.py    its lines are sorted into iterations, under their labels
    readings.py                 it is marked once for each thing that it could mean
    marking.py                  which answers are due, along the student's own path
    examiner.py                 whether each is right, or right given a slip (two_states.py)
    scoring.py                  what each is worth (scheme.py)
    grade.py, feedback.py       the result, and its words
"""
