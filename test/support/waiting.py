import time

# Only a failing test ever waits this long.
PATIENCE = 30.0


def wait_until(condition, what="", timeout=PATIENCE):
    """Gives the condition's first true value. `what` may be a function, for the latest state."""
    end = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < end, f"gave up waiting for {what() if callable(what) else what}"
        time.sleep(0.005)
    return value
