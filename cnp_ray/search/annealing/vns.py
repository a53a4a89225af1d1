import itertools
import numpy as np

from cnp_ray.search.annealing.candidate import Candidate
from cnp_ray.search.annealing.recombination import recombine
from cnp_ray.search.kernels.anneal import anneal, new_annealer
from cnp_ray.search.kernels.base import new_stream
from cnp_ray.search.kernels.descent import begin_descent, delete_greedily, descend, new_descent
from cnp_ray.search.kernels.greedy import keep_independent_set, new_greedy, put_back
from cnp_ray.search.kernels.parts import load
from cnp_ray.search.steps import adjacency_of, finish, flags, highest_degree, padded

T = dict(cold_small=.02,cold_giant=.05, drift=50., ramp=.6, bath_cap=60., delete_share=.15, merge_share=.0, bath_giant=.05, bath_small=.5,
  shift_giant=.45, shift_small=.2, rel=40, grow=130, stiff=.2, pool=6, jit=.25, recombine=1, use_leaves=1,
  cycle=(4,1,2,1,3,1), hot=(0,.14,.25,.25,.45), exc=(0,0,.08,0,.25), len=(0,.2,.6,.6,1), far=(0,.15,.4), adapt=1.15)
LOG = []

class AnnealingVns:
    def __init__(self, problem):
        self.problem = problem
        self.graph = adjacency_of(problem)
        self.random = np.random.default_rng(problem.seed)
        stream = new_stream(self.random)
        self.annealer = new_annealer(self.graph, stream)
        self.descent = new_descent(self.graph, stream)
        self.n, self.k = problem.graph.node_count, problem.k
        self.sweep = 4 * self.n + len(self.graph.neighbour)

    def greedy(self, run, count):
        deleted = self.graph.deletable.copy()
        keep_independent_set(self.graph, self.random.permutation(self.n), deleted)
        g = new_greedy(deleted, self.random.permutation(self.n), .2)
        finish(run, put_back, self.graph, g, count)
        return g.deleted, max(1., float(g.key[g.heap[0]]))

    def polish(self, run, deleted, price, work):
        if deleted.sum() > self.k:
            g = new_greedy(deleted, np.arange(self.n), .05)
            put_back(self.graph, g, self.k, 1 << 60)
            deleted = g.deleted
        d = self.descent; c = d.components
        c.deleted[:] = deleted
        begin_descent(d)
        delete_greedily(d, self.k, work)
        descend(d, work)
        return Candidate(c.deleted.copy(), int(c.totals['f']), np.where(c.deleted, 0, c.subtree[c.root]), price)

    def solve(self, run):
        start = flags(self.n, highest_degree(self.graph, self.graph.deletable, self.k))
        run.report(np.flatnonzero(start))
        best = self.polish(run, start, self.n / 10, 5 * self.sweep)
        run.report(np.flatnonzero(best.deleted))
        pool = []
        R = self.random; hots = list(T['hot'])
        for i, h in enumerate(itertools.cycle(T['cycle'])):
            if not run.next_iteration(): break
            length = int(self.sweep * min(40 * 1.4 ** min(i,40), T['grow'] * (i + 1)) * T['len'][h])
            j = lambda x, w=1: x * float(np.exp(R.normal() * T['jit'] * w))
            hot, excess, stiff = j(hots[h]), j(T['exc'][h]) * self.k, j(T['stiff'] / self.k ** .5, 3)
            price, deleted = best.price, best.deleted
            base = best
            if h == 3 and len(pool) > 1:
                a, b = (pool[x] for x in R.choice(len(pool), 2, replace=False))
                deleted = a.deleted | b.deleted; excess = deleted.sum() - self.k; price = min(a.price, b.price)
            elif h == 4:
                deleted = flags(self.n, highest_degree(self.graph, self.graph.deletable, int(self.k + excess))); price = min(self.n * .002, best.price / 4)
            a = self.annealer; pl = a.plan
            for x, v in T.items():
                if x in pl.dtype.names and x not in ('hot',): pl[x] = v
            pl['k'], pl['length'], pl['hot'], pl['excess'], pl['stiffness'], pl['price'] = self.k, length, hot, excess, stiff, price
            pl['relabel_every'] = min(T['rel'] * self.sweep, max(length // 8, 4*self.sweep)); pl['best_bound'] = 1 << 62; pl['bath_credit'] = 0; pl['keep_from'] = length // 2
            load(self.graph, a.parts, deleted); a.parts.totals['work'] = 0
            finish(run, anneal, a)
            S = a.best_solution[:pl['best_count']] if pl['best_bound'] < 1 << 62 else a.parts.solution[:a.parts.totals['count']]
            c = self.polish(run, flags(self.n, S), float(pl['price']), length // 10)
            raw = c.f; dist = c.distance(base)
            if h < 3 and raw >= base.f:
                hots[h] *= T['adapt'] if dist < T['far'][h] * self.k else 1 / T['adapt']
                hots[h] = min(1, max(.02, hots[h]))
            if T['recombine']:
              for other in [best] + [p for p in pool if p is not best][:T['recombine']-1]:
                lo, hi = sorted([other, c], key=lambda x: x.f)
                child = recombine(self.graph, lo, hi)
                if child is not None:
                    child = self.polish(run, child, lo.price, length // 10)
                    if child.f < lo.f:
                        if lo is c: c = child
                        else: pool = [child if p is lo else p for p in pool]
                        if child.f < best.f: best = child
            if c.f <= best.f: best = c
            LOG.append((i, h, hot, excess / self.k, stiff * self.k ** .5, raw, best.f, pl['price'], pl['largest'], len(S) - self.k, dist))
            run.report(np.flatnonzero(best.deleted), h)
            kept = []
            for p in sorted([best, c, *pool], key=lambda x: x.f):
                if all(p.distance(q) > T.get('dist', .2) * self.k for q in kept): kept.append(p)
            pool = kept[:T['pool']]
