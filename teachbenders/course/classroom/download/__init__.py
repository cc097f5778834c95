"""What a class hands in, as Canvas, Moodle, Blackboard or Gradescope gives it for download."""
