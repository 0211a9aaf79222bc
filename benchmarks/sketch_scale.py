"""Time and memory of one sketching trial through the command, on a million vertices of mean degree 20."""

from watch import watch

CONFIG = """
trials = 1
protocol = "agm"
problem = {{ name = "spanning-forest", graph = {{ generator = "gnp", n = {}, p = {} }} }}
"""

# The small run compiles the kernels, if need be.
_, run = (watch(CONFIG.format(n, 20 / n)) for n in (1000, 10**6))
message_bytes = run.point["bits"]["max"] / 8
print(f"{run.point['successes']} of 1 right in {run.seconds:.0f} s, for {message_bytes / 1e9:.2f} GB of messages")
print(f"{run.total_bytes / 1e9:.2f} GB at the peak, over all processes")
