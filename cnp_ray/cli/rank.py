"""`rank`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from cnp_ray.cli import answering, options

if TYPE_CHECKING:
    from cnp_ray.instances.selection import Reader
    from cnp_ray.problems.options import ProblemOptions


@options.reads_graphs
@options.asks_only("cost", "weight")
def rank(
    graph: options.GraphName,
    measure: Annotated[
        str,
        Option(metavar="pairs|largest", help="The connected pairs, or the largest component."),
    ] = "pairs",
    *,
    asked: "ProblemOptions",
    protect: answering.Protect = None,
    t_max: answering.TMax = None,
    seed: answering.Seed = 0,
    max_iterations: options.MaxIterations = None,
    workers: answering.Workers = None,
    address: options.Address = None,
    as_json: options.Json = False,
    is_whole: answering.All = False,
    outputs: answering.Outputs = None,
    plot: answering.Plot = None,
    read: "Reader",
) -> None:
    """Order all nodes, so that deleting them in turn breaks the network up soonest. Needs no k."""
    from cnp_ray.answers.ranking import carry_out_rank, plan_rank
    from cnp_ray.answers.searching import choose_workers
    from cnp_ray.cli.live import LiveText
    from cnp_ray.instances.questions import completed
    from cnp_ray.outputs.order import OrderView

    delivery = answering.Delivery(graph, as_json, is_whole, outputs or [], plot)
    delivery.check(asked, protect)
    network, _ = delivery.read_graph(read)
    node_values = completed(asked, network, graph)
    protected = answering.listed_nodes("--protect", protect, network)[0] or []
    backend, count = choose_workers(workers, address, LiveText())
    plan = plan_rank(network, node_values, measure, t_max, seed, max_iterations, protected, count)
    delivery.deliver(OrderView(plan, asked, answering.searched(carry_out_rank, plan, backend)))
