"""Ends the program even if a thread is still reading a file or is deep inside a solver."""

import os
import sys
import threading
from time import monotonic

_GRACE = 2.0  # seconds for a thread to finish, as it may be saving a restart file


def leave_threads_behind(exit_code: int) -> None:
    """Returns only if no other thread is left, so that Python can end in its usual way."""
    import multiprocessing  # not at the top, where the first screen would wait for it

    for process in multiprocessing.active_children():  # a paused walk's pricing workers
        process.terminate()
    others = [one for one in threading.enumerate() if one is not threading.current_thread()]
    deadline = monotonic() + _GRACE
    for thread in others:
        if not thread.daemon:
            thread.join(max(0.0, deadline - monotonic()))
    if any(thread.is_alive() for thread in others):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(exit_code)
