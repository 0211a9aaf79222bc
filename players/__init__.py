"""The player API, the scheduler, the meter and the players' processes."""
