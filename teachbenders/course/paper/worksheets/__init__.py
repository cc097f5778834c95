"""Worksheets, and their answers.

On a screen a question is seen only after the one before it is answered. On paper all are seen at
once, so a worksheet cannot replay a run: each step's data would be the last step's answer. It
takes one of two forms, and worksheet.py chooses:

    loop.py        blank iterations of the classic loop, if all of it can be done by hand
    question.py    separate questions, none of which states what another asks. They are written in
                   general.py, location.py, periods.py, columns.py and bounds.py
"""
