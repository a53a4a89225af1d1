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
    formulation = job.formulation
    intact = ResidualGraph(job.graph)
    began = time.thread_time()
    if formulation.is_slow_to_score:
        formulation.objective(intact)  # now, to learn how long a count takes. `intact` keeps it
    one_count_s = time.thread_time() - began
    if job.start is not None:
        start_objective = formulation.objective(ResidualGraph(job.graph, job.start))

    stopping = job.stopping
    if formulation.is_slow_to_score:
        # Those counts are part of t_max, and explaining will take about two more.
        explaining_s = min(2 * one_count_s, counting_time(stopping.t_max))
        stopping = stopping.less(time.thread_time() - began + explaining_s)
    found, bound = search_and_prove(replace(job, stopping=stopping), observer)
    change = None if job.start is None else Change.between(job.start, start_objective, found.nodes)
    return measured(job, found, intact, observer, bound, change)
