"""The terminal app. It shows steps, and is the only place that imports Textual."""

import os

# A step that changes the layout waits for two or three frames, which at 60 a second can be felt.
os.environ.setdefault("TEXTUAL_FPS", "1000")
