"""A time limit leaves nothing behind that could disturb a later computation."""

import gc
import signal
import sys

import pytest
from flint import ctx

from tl_exact.budget import OutOfTimeError, check_time, time_limit
from tl_exact.precise.precision import working_precision


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there is no alarm")
def test_an_alarm_at_the_end_of_a_block_does_not_change_a_later_precision():
    def ring_at_exit(frame, event, _):
        if event == "call" and frame.f_code.co_name == "__exit__":
            signal.getsignal(signal.SIGALRM)(signal.SIGALRM, frame)

    with working_precision(64), time_limit(1e-9):
        signal.setitimer(signal.ITIMER_REAL, 0)
        with pytest.raises(OutOfTimeError) as kept:
            try:
                with working_precision(100):
                    sys.setprofile(ring_at_exit)
            finally:
                sys.setprofile(None)
            check_time()
    with working_precision(500):
        del kept
        gc.collect()
        assert ctx.prec == 500
