"""`evaluate`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from cnp_ray.cli import answering, options
from cnp_ray.cli.output import tell

if TYPE_CHECKING:
    from cnp_ray.instances.sources import Reader
    from cnp_ray.problems.options import ProblemOptions


@options.reads_graphs
@options.states_problem("evaluate")
def evaluate(
    graph: options.GraphName,
    remove: Annotated[
        str, Option(metavar="NODES", help="The nodes or links that fail: a file, or a,b,c.")
    ],
    problem: "ProblemOptions",
    t_max: Annotated[
        float | None, Option(help="Sets the time for counting hops and explaining.  [default: 10]")
    ] = None,
    as_json: options.Json = False,
    is_whole: answering.All = False,
    outputs: answering.Outputs = None,
    plot: answering.Plot = None,
    *,
    read: "Reader",
) -> None:
    """Show what happens if given nodes or links fail. It needs no limit, and searches nothing."""
    from cnp_ray.answers.evaluating import evaluate_job, evaluation_job
    from cnp_ray.answers.request import Request
    from cnp_ray.cli.live import LiveText
    from cnp_ray.readers.nodes.named import listed_in

    delivery = answering.Delivery(graph, as_json, is_whole, outputs or [], plot)
    delivery.check(problem, read, remove)
    target = delivery.read_graph(read, problem)
    nodes, is_ranking = listed_in("remove", remove, target.elements, tell)
    request = Request(
        options=options.with_lists_read(problem, target.elements),
        t_max=t_max,
        start=nodes,
        start_is_ranking=is_ranking,
    )
    job = evaluation_job(request, target, LiveText())
    delivery.deliver(evaluate_job(job, LiveText()))
