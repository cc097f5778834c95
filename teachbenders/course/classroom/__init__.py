"""A whole class: from its roster, through what it hands in, to its grade book."""
