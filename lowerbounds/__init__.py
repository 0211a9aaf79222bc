"""Lower bounds, each with its kind and its assumptions."""
