"""One student's homework: the exercise, its answer sheet, and the rules for marking it."""
