"""Cases run in a child process, because a call into Arb can abort it, and cannot be interrupted."""

import gc
import multiprocessing
import signal
import time

from .comparison import FAMILIES, run_case

_HARD_SECONDS = 15


def _work(seeds, families, pipe):
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    gc.freeze()
    gc.set_threshold(50_000, 50, 1000)  # collections would take much of the time
    for seed in seeds:
        signal.setitimer(signal.ITIMER_PROF, _HARD_SECONDS)
        started = time.process_time()
        outcome = run_case(seed, families, announce=pipe.send)
        pipe.send({"seed": seed, **vars(outcome), "cpu": round(time.process_time() - started, 4)})


def outcomes(seeds, families=tuple(FAMILIES)):
    """A dictionary for each seed, in order."""
    done = 0
    while done < len(seeds):
        incoming, outgoing = multiprocessing.Pipe(duplex=False)
        child = multiprocessing.get_context("fork").Process(
            target=_work, args=(seeds[done:], families, outgoing), daemon=True
        )
        child.start()
        outgoing.close()
        question = ""
        try:
            while True:
                message = incoming.recv()
                if isinstance(message, str):
                    question = message
                else:
                    done += 1
                    yield message
        except EOFError:
            child.join()
        finally:
            child.kill()
        if done < len(seeds):
            stuck = child.exitcode == -signal.SIGPROF
            kind, detail = "slow" if stuck else "traceback", f"the process ended with status {child.exitcode}"
            yield {
                "seed": seeds[done],
                "kind": kind,
                "question": question,
                "detail": detail,
                "cpu": stuck * _HARD_SECONDS,
            }
            done += 1
