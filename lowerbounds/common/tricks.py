"""What counts as a cheap trick: a protocol that does well on a distribution, though not on every input.

A problem's `cheap_trick` returns a note that names one, or None. `docs/explanations/cheap-tricks.md` lists them.
"""

MOST_ERROR = 0.01
"""For a trick that sends bits. It must also send at most half of what the bundled protocols need."""

LEAST_SILENT_SUCCESS = 0.9
"""For a trick that sends nothing."""
