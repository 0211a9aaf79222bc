"""Graphs, their files, generators and sketches."""
