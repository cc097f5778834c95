"""An autograder for Gradescope: build.py makes its zip file, and run.py marks a sheet there."""
