"""Runs whatever a ledger is missing."""

import functools
import math
import time
from collections.abc import Callable

from cnp_ray._support.child_process import DriverProcess, Send
from cnp_ray._support.errors import InputError
from cnp_ray._support.progress import stop_requests
from cnp_ray.runner.hosting.venue import Venue
from cnp_ray.runner.work import relay
from cnp_ray.runner.work.ledger import Ledger

TURN_S = 0.2
STOP_WITHIN_S = 15.0


def execute(ledger: Ledger, venue: Venue) -> bool:
    """True if the user interrupted. Raises OSError if Ray or the last of its nodes fails."""
    if not ledger.missing_count:
        return False
    with stop_requests() as stop_asked:
        if venue.is_callers:
            ending: bool | Exception = _schedule(ledger, venue, stop_asked)
        else:
            job = functools.partial(_drive, relay.RelayLedger(ledger), venue)
            with DriverProcess(job) as driver:
                ending = _follow(driver, ledger, stop_asked)
        ledger.interrupt_started()
    if isinstance(ending, Exception):
        raise ending
    return ending and ledger.missing_count > 0


def _schedule(ledger: Ledger, venue: Venue, stop_asked: Callable[[], bool]) -> bool:
    from cnp_ray.runner.actors.scheduler import Scheduler  # Ray is imported inside its venue

    Scheduler(ledger.plan, venue, ledger).run(stop_asked)
    return stop_asked()


def _drive(
    ledger: relay.RelayLedger, venue: Venue, folder: str, send: Send, told: Callable[[], bool]
) -> None:
    """In the driver's process."""
    ledger.send = send
    try:
        # Signals are taken after ray.init, which takes SIGTERM for itself.
        with venue.enter(ledger.plan, folder), stop_requests() as signalled:
            is_interrupted = _schedule(ledger, venue, lambda: told() or signalled())
            if venue.is_embedded:  # the launcher ends it quicker than Ray would
                send(("end", is_interrupted))
        send(("end", is_interrupted))
    except (InputError, OSError) as error:
        send(("end", error))


def _follow(
    driver: DriverProcess, ledger: Ledger, stop_asked: Callable[[], bool]
) -> bool | Exception:
    deadline, has_begun = math.inf, False
    while time.monotonic() < deadline and (entries := driver.receive(TURN_S)) is not None:
        endings = [content for kind, content in entries if kind == "end"]
        has_begun |= any(kind == "start" for kind, _ in entries)
        relay.enter(ledger, (entry for entry in entries if entry[0] != "end"))
        if endings:
            return endings[0]
        if stop_asked() and not has_begun:
            break
        if stop_asked() and deadline == math.inf:
            driver.ask_to_stop()
            deadline = time.monotonic() + STOP_WITHIN_S
    if stop_asked():
        return True
    said = f" ({words})" if (words := driver.last_words()) else ""
    return OSError(f"Ray ended on this machine, or lost its head{said}")
