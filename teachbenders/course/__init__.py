"""The classroom: lessons, practice, homework, marking and handouts."""
