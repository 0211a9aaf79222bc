"""A metered round trip through the command, beside one in MPyC. Each figure is the best of three."""

from mpyc_peer import mpyc_round_trip
from watch import watch

REPEATS = 3


def chase(steps: int, trials: int) -> float:
    problem = {"name": "pointer-chasing", "steps": steps}
    return watch({"problem": problem, "protocol": "follow", "trials": trials}, samples_memory=False).seconds


# One trial is given many steps, so that its time stands out from that of starting.
runs = [(chase(2, 1), chase(1000, 1000), chase(20_000, 1), *mpyc_round_trip()) for _ in range(REPEATS)]
start_up, many, one, their_alone, their_in_flight = map(min, zip(*runs, strict=True))
in_flight, alone = (many - start_up) / 500_000, (one - start_up) / 10_000

print(f"Start-up, which is subtracted: {start_up:.2f} s")
for name, ours, theirs in [
    ("1,000 trials", in_flight, min(their_alone, their_in_flight)),
    ("1 trial", alone, their_alone),
]:
    print(f"{name}: {ours * 1e6:.1f} µs, against MPyC's {theirs * 1e6:.0f} µs: {theirs / ours:.2f} times the rate")
