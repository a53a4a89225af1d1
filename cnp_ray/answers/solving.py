"""`solve`: from a graph to its critical nodes, with no experiment folder."""

import time
from dataclasses import replace

from cnp_ray._support.progress import Observer
from cnp_ray.answers.explaining import counting_time
from cnp_ray.answers.measuring import Change, SolveAnswer, measured
from cnp_ray.answers.proving import search_and_prove
from cnp_ray.answers.request import Job
from cnp_ray.graph.residual import ResidualGraph


def solve_job(job: Job, observer: Observer) -> SolveAnswer:
    """Search, prove if that is called for, then measure and explain the solution."""
    graph, formulation = job.graph, job.formulation
    began = time.thread_time()
    before = formulation.pairs(ResidualGraph(graph))
    count_s = time.thread_time() - began if formulation.is_slow_to_score else 0
    if job.start is not None:
        start_objective = formulation.objective(ResidualGraph(graph, job.start))
    counted_s = time.thread_time() - began if formulation.is_slow_to_score else 0
    # Those counts are part of t_max, and explaining will take about two more.
    stopping = job.stopping.less(counted_s + min(2 * count_s, counting_time(job.stopping.t_max)))
    found, bound = search_and_prove(replace(job, stopping=stopping), observer)
    change = None if job.start is None else Change.between(job.start, start_objective, found.nodes)
    return measured(job, found, before, observer, bound, change)
