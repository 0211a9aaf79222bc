"""Who holds what, how inputs are drawn, and what counts as correct."""
