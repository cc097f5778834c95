"""What students are set: problems that can be done by hand, and the files that go with them."""
