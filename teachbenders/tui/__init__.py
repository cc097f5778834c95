"""The terminal app. It shows steps, and is the only place that imports Textual."""
