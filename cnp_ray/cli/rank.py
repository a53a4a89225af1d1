"""`rank`."""

from typing import TYPE_CHECKING

from cnp_ray.cli import answering, options

if TYPE_CHECKING:
    from cnp_ray.instances.sources import Reader
    from cnp_ray.problems.options import ProblemOptions


@options.reads_graphs
@options.states_problem("rank")
def rank(
    graph: options.GraphName,
    *,
    problem: "ProblemOptions",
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
    """Order all nodes or links, so that deleting them in turn breaks the network up soonest."""
    from cnp_ray.answers.ranking import rank_job
    from cnp_ray.answers.request import Request
    from cnp_ray.cli.live import LiveText

    problem = problem.with_defaults({"measure": "pairs"})
    delivery = answering.Delivery(graph, as_json, is_whole, outputs or [], plot)
    delivery.check(problem, read)
    target = delivery.read_graph(read, problem)._replace(defaults={})  # an order has no k
    request = Request(
        options=options.with_lists_read(problem, target.elements),
        t_max=t_max,
        max_iterations=max_iterations,
        seed=seed,
        workers=workers,
        address=address,
    )
    job = request.job(target, LiveText())
    delivery.deliver(answering.answered(rank_job, job))
