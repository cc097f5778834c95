"""Problems as named arrays, and their split into a master and blocks."""
