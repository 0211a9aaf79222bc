"""Configs, the catalogue, sweeps, statistics and the results store."""
