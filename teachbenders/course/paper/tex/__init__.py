"""The parts of a LaTeX file: its characters, formulas, tables and plots. ../latex.py joins them."""
