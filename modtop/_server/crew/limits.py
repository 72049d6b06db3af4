"""How much and how often a phone may send."""

import time
from collections.abc import Callable

LONGEST_BODY = 32_000  # bytes
MOST_MESSAGES = 50  # in one request
_MOST_SENDERS = 10_000


class RateLimit:
    """A token bucket for each sender: `burst` requests at once, and `per_second` in the long run."""

    def __init__(self, burst: int, per_second: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._burst, self._per_second, self._clock = burst, per_second, clock
        self._buckets: dict[str, tuple[float, float]] = {}  # tokens, and when counted; the longest silent comes first

    def allows(self, sender: str) -> bool:
        now = self._clock()
        tokens, then = self._buckets.pop(sender, (self._burst, now))
        tokens = min(self._burst, tokens + (now - then) * self._per_second)
        self._buckets[sender] = tokens - (tokens >= 1), now
        if len(self._buckets) > _MOST_SENDERS:
            del self._buckets[next(iter(self._buckets))]
        return tokens >= 1
