"""`solve`."""

import functools
from typing import TYPE_CHECKING, Annotated

from typer import Option

from cnp_ray.cli import answering, options

if TYPE_CHECKING:
    from cnp_ray.instances.selection import Reader
    from cnp_ray.problems.options import ProblemOptions


@options.reads_graphs
@options.asks
def solve(
    graph: options.GraphName,
    asked: "ProblemOptions",
    t_max: answering.TMax = None,
    seed: answering.Seed = 0,
    variant: Annotated[str, Option(help="A variant's name, or module:factory.")] = "VNS-A",
    max_iterations: options.MaxIterations = None,
    workers: answering.Workers = None,
    address: options.Address = None,
    cooperate: options.Cooperate = False,
    protect: answering.Protect = None,
    start: Annotated[
        str | None,
        Option(metavar="NODES", help="A solution or a ranking to start from: a file, or a,b,c."),
    ] = None,
    prove: Annotated[
        bool,
        Option("--prove", help="Show that the answer is optimal, or how far from it at most."),
    ] = False,
    as_json: options.Json = False,
    is_whole: answering.All = False,
    outputs: answering.Outputs = None,
    plot: answering.Plot = None,
    *,
    read: "Reader",
) -> None:
    """Find the critical nodes of one network. Ctrl-C gives the best so far."""
    from cnp_ray.answers.proving import choose_proof
    from cnp_ray.answers.searching import choose_workers
    from cnp_ray.answers.solving import carry_out, head_of, plan_solve
    from cnp_ray.cli.live import LiveText
    from cnp_ray.instances.questions import completed
    from cnp_ray.outputs.solution import SolutionView

    delivery = answering.Delivery(graph, as_json, is_whole, outputs or [], plot)
    delivery.check(asked, protect)
    network, standard_k = delivery.read_graph(read)
    formulation = completed(asked, network, graph, standard_k).formulation(network)
    protected = answering.listed_nodes("--protect", protect, network)[0] or []
    first, is_ranking = answering.listed_nodes("--start", start, network)
    if first and is_ranking:
        first = head_of(network, formulation, first, protected)
    backend, count = choose_workers(workers, address, LiveText())
    plan = plan_solve(
        network,
        formulation,
        t_max,
        seed,
        variant,
        max_iterations,
        protected,
        first,
        count,
        cooperate,
    )
    proof = choose_proof(plan, prove, t_max is None and max_iterations is None, backend)
    result = answering.searched(functools.partial(carry_out, proof=proof), plan, backend)
    delivery.deliver(SolutionView(plan, asked, result))
