"""`solve`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from cnp_ray.cli import answering, options
from cnp_ray.cli.output import tell

if TYPE_CHECKING:
    from cnp_ray.instances.sources import Reader
    from cnp_ray.problems.options import ProblemOptions


@options.reads_graphs
@options.states_problem("solve")
def solve(
    graph: options.GraphName,
    problem: "ProblemOptions",
    t_max: answering.TMax = None,
    seed: answering.Seed = 0,
    variant: Annotated[str, Option(help="A variant's name, or module:factory.")] = "VNS-A",
    max_iterations: options.MaxIterations = None,
    workers: answering.Workers = None,
    address: options.Address = None,
    cooperate: options.Cooperate = False,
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
    """Find the critical nodes or links of one network. Ctrl-C gives the best so far."""
    from cnp_ray.answers.request import Request
    from cnp_ray.answers.solving import solve_job
    from cnp_ray.cli.live import LiveText
    from cnp_ray.readers.nodes.named import listed_in

    delivery = answering.Delivery(graph, as_json, is_whole, outputs or [], plot)
    delivery.check(problem, read)
    target = delivery.read_graph(read, problem)
    start_nodes = None
    is_ranking = False
    if start is not None:
        start_nodes, is_ranking = listed_in("start", start, target.elements, tell)
    request = Request(
        options=options.with_lists_read(problem, target.elements),
        t_max=t_max,
        max_iterations=max_iterations,
        seed=seed,
        variant=variant,
        start=start_nodes,
        start_is_ranking=is_ranking,
        workers=workers,
        address=address,
        cooperate=cooperate,
        prove=prove,
    )
    job = request.job(target, LiveText())
    delivery.deliver(answering.answered(solve_job, job))
