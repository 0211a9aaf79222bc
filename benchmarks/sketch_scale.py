"""Time and memory of a sketching run over ZeroMQ, from 10,000 to a million vertices of mean degree 20."""

from watch import watch

CONFIG = """
trials = 3
protocol = "agm"
problem = {{ name = "spanning-forest", graph = {{ generator = "gnp", n = {}, p = {} }} }}
"""

small, large = (watch(CONFIG.format(n, 20 / n)) for n in (10_000, 100_000))
print(f"edges grow 10 times, bits {large.point['bits']['mean'] / small.point['bits']['mean']:.1f} times")
print(f"time grows {large.seconds / small.seconds:.1f} times, to {large.seconds:.1f} s")
print(f"{large.point['successes']} of 3 right, in {large.total_bytes / 1e9:.2f} GB over all processes")

million = watch(CONFIG.format(10**6, 20 / 10**6), "--trials", "1")
print(
    f"a million vertices: {million.point['successes']} of 1 right in {million.seconds:.0f} s, with "
    f"{million.total_bytes / 1e9:.2f} GB over all processes, for {million.point['bits']['max'] / 8e9:.2f} GB of messages"
)
