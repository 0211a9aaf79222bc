"""Upper bounds, as players' code."""
