"""Runs whatever a ledger is missing."""

import signal

from cnp_ray.runner.hosting.venue import Venue
from cnp_ray.runner.signals import handling_stop_signals, stop_requests
from cnp_ray.runner.work.ledger import Ledger


def execute(ledger: Ledger, venue: Venue) -> bool:
    """True if the user interrupted."""
    if not ledger.missing_count:
        return False
    try:
        with handling_stop_signals(signal.default_int_handler), venue.enter(ledger.plan):
            from cnp_ray.runner.actors.scheduler import (
                Scheduler,  # Ray is imported inside the session
            )

            with stop_requests() as stop_asked:  # after ray.init, which takes SIGTERM for itself
                Scheduler(ledger.plan, venue, ledger).run(stop_asked)
                return stop_asked() and ledger.missing_count > 0
    except (KeyboardInterrupt, SystemExit):  # Ray's handler, during start-up, exits
        return True
