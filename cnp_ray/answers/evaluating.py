"""`evaluate`: what happens if given nodes or links fail."""

from dataclasses import replace

import numpy as np

from cnp_ray._support.errors import InputError, option
from cnp_ray._support.progress import Observer
from cnp_ray.answers.measuring import SolveAnswer, measured
from cnp_ray.answers.request import Job, Request
from cnp_ray.graph.elements import Elements
from cnp_ray.graph.residual import ResidualGraph
from cnp_ray.instances.sources import Target
from cnp_ray.problems.known_options import Role, options_with
from cnp_ray.search.stopping import Found


def evaluation_job(request: Request, target: Target, observer: Observer) -> Job:
    """The job whose start is what fails. Without a limit, the limit is just what that takes."""
    options = request.options
    elements = target.elements
    if request.start_is_ranking and options.limit_name is None:
        raise InputError(
            f"A ranking lists all {elements.noun}s. Give a limit, such as {option('k', 10)}."
        )
    if not request.start_is_ranking:
        request = _with_distinct_start(request, elements)
    limits = options_with(Role.LIMIT)
    defaults = {name: value for name, value in target.defaults.items() if name not in limits}
    request = replace(request, start_is_removed=True)
    job = request.job(target._replace(defaults=defaults), observer)
    assert job.start is not None
    if options.limit_name in (None, "k"):  # a solution has just k nodes
        spent = job.formulation.cost_of(ResidualGraph(job.graph, job.start))
        formulation = replace(job.formulation, limit=min(job.formulation.limit, spent))
        job = replace(job, formulation=formulation)
    return job


def _with_distinct_start(request: Request, elements: Elements) -> Request:
    """The request with each element to remove listed once, and with a limit that allows them."""
    given = () if request.start is None else request.start
    removed = np.unique(elements.indices_of(given, "What is to be removed")).tolist()
    options = request.options
    if options.limit_name is None and options.get("cost") is None:
        options = options.replace(k=len(removed))
    elif options.limit_name is None:
        options = options.replace(budget="100%")
    return replace(request, options=options, start=[elements.graph.labels[at] for at in removed])


def evaluate_job(job: Job, observer: Observer) -> SolveAnswer:
    assert job.start is not None
    given = Found(trajectory=[], nodes=job.start, interrupted=False)
    return measured(job, given, ResidualGraph(job.graph), observer)
