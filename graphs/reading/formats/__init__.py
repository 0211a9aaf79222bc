"""A reader for each format. None of them decides which format a file has."""
