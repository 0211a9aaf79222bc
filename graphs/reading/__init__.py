"""Read a graph from a file in any of the usual formats."""
