"""The paper's four variants under several values of h_max. Two CPU-minutes.

python -m scripts.benchmarks.h_max
"""

from statistics import geometric_mean

from cnp_ray.instances.catalogue import STANDARD_SUITES, cases
from cnp_ray.instances.selection import select_instances
from cnp_ray.problems.options import ProblemOptions
from cnp_ray.runner.work.plan import Plan
from cnp_ray.search.naming import configurations
from cnp_ray.search.recorder import Recorder
from cnp_ray.search.stopping import StoppingCriterion
from cnp_ray.search.warm_up import warm_up
from scripts.benchmarks.measuring import built_in, print_machine, print_table

GRAPHS = "BA5000,FF2000,ER466,ER941,ER2344,WS250,WS500,WS1000,WS1500"
H_MAX = {"10": 10, "25": 25, "50": 50, "100": 100, "k": 10**6}  # h never exceeds k


def mean_ratio(h_max: int) -> float:
    best_known = {case.name: case.best_known or 0 for case in cases(*STANDARD_SUITES)}
    instances = select_instances(GRAPHS, ProblemOptions(), print)
    variants = built_in("paper", h_max)
    plan = Plan(instances, variants, range(1), StoppingCriterion(0.5))
    ratios = []
    for key in plan.keys():  # noqa: SIM118
        run = Recorder(plan.problem(key.instance, plan.run_seed(key)), plan.stopping)
        run.execute(variants[key.configuration].factory())
        ratios.append(run.trajectory[-1].objective / best_known[instances[key.instance].name])
    return geometric_mean(ratios)


def main() -> None:
    print_machine()
    warm_up(configurations("paper"))
    ratios = [f"{mean_ratio(h_max):.3f}" for h_max in H_MAX.values()]
    print_table(["h_max", *H_MAX], [["result / best known", *ratios]])


if __name__ == "__main__":
    main()
