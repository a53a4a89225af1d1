"""A worker's side of its fork servers."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cnp_ray._support.child_process import ChildProcess
from cnp_ray.problems.formulation import Formulation
from cnp_ray.runner.plug_ins.process import Ended, RunRequest, Step
from cnp_ray.runner.plug_ins.server import CAN_FORK, LONGEST_WARM_UP_S, ForkServer
from cnp_ray.runner.watching import AwakeClock, Blame, Failure, RunFailed
from cnp_ray.search.plug_ins import PlugIn

# Each takes about 100 MB. With more modules than this, a run may wait a second for a new one.
MOST_SERVERS = 8
LONGEST_IDLE_START_S = 60.0  # less would give up on a server that waits for a slow shared disk
_POLL_S = 0.1


class _Server(NamedTuple):
    child: ChildProcess
    clean_up: contextlib.ExitStack


class ForkServers:
    """Keeps a fork server for each module of plug-ins, and replaces one that is lost."""

    def __init__(
        self,
        configurations: Sequence[PlugIn],
        formulations: list[Formulation],
        stop_asked: Callable[[], bool],
    ) -> None:
        self._factories: dict[str, dict[str, PlugIn]] = defaultdict(dict)  # by module and variant
        for configuration in configurations:
            self._factories[configuration.module][configuration.variant] = configuration
        self._formulations = formulations
        self._stop_asked = stop_asked
        self._servers: dict[str, _Server] = {}  # by module
        self._not_preloaded = set() if CAN_FORK else set(self._factories)

    def start(self) -> None:
        """Start the servers now, so that no run waits for one. A run names any fault in that."""
        for module in list(self._factories)[:MOST_SERVERS]:
            with contextlib.suppress(RunFailed):
                self.prepare(module)

    def prepare(self, module: str) -> ChildProcess:
        """The module's server, once it is ready. Raises `RunFailed` if none can be started."""
        if module in self._servers and self._servers[module].child.receive(0) is None:
            self._close(module)
        while module not in self._servers:
            if len(self._servers) == MOST_SERVERS:
                self._close(list(self._servers)[-1])  # runs come in turns, so keep the first ones
            self._start(module)
        return self._servers[module].child

    def _start(self, module: str) -> None:
        preloads = module not in self._not_preloaded
        job = ForkServer(list(self._factories[module].values()), self._formulations, preloads)
        with contextlib.ExitStack() as clean_up:
            child = clean_up.enter_context(ChildProcess(job, takes_requests=True))
            if self._gets_ready(child):
                self._servers[module] = _Server(child, clean_up.pop_all())
            elif preloads:
                # A fault in loading it will come again in a run, which names the cause.
                self._not_preloaded.add(module)
            else:
                reason = f"its fork server did not start ({child.last_error_line()})"
                raise RunFailed(Failure(reason, Blame.MACHINE))

    def _gets_ready(self, child: ChildProcess) -> bool:
        awake = AwakeClock()
        active_at_s = 0.0
        cpu_s = 0.0
        while (messages := child.receive(_POLL_S)) == []:
            cpu_before_s = cpu_s
            cpu_s, _ = child.usage()
            if cpu_s != cpu_before_s:
                active_at_s = awake()
            is_idle = awake() - active_at_s > LONGEST_IDLE_START_S
            if is_idle or cpu_s > LONGEST_WARM_UP_S or self._stop_asked():
                return False
        return messages is not None

    def run(self, request: RunRequest, on_step: Callable[[Step], None]) -> Ended:
        """Have a run made. Raises `RunFailed` if the server is lost."""
        module = request.configuration.module
        child = self.prepare(module)
        child.request(request)
        while (messages := child.receive(_POLL_S)) is not None:
            for message in messages:
                if isinstance(message, Ended):
                    return message
                on_step(message)
            if self._stop_asked():
                child.ask_to_stop()
        reason = f"its fork server died ({child.last_error_line()})"
        self._close(module)
        raise RunFailed(Failure(reason, Blame.MACHINE))

    def _close(self, module: str) -> None:
        self._servers.pop(module).clean_up.close()

    def close(self) -> None:
        for module in list(self._servers):
            self._close(module)
