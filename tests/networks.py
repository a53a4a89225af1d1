"""Small networks with parallel links and sources, and every question about them by brute force."""

import itertools
from dataclasses import dataclass
from fractions import Fraction

import networkx as nx
from formulations import VALUES
from hypothesis import strategies as st


@dataclass
class Case:
    graph: nx.MultiGraph  # each link's key is its id
    options: dict

    @property
    def deletes_links(self):
        return self.options.get("delete") == "edges"

    @property
    def candidates(self):
        if self.deletes_links:
            return [key for *_, key in self.graph.edges(keys=True)]
        return [v for v in self.graph if v not in self.options.get("sources", ())]

    @property
    def allowed(self):
        return [item for item in self.candidates if item not in self.options["protected"]]

    def total(self, name, items):
        values = self.options.get(name)
        return sum(Fraction(values[item]) if values else 1 for item in items)

    def components(self, deleted):
        links = [edge for edge in self.graph.edges(keys=True) if edge[2] in deleted]
        hidden = ([], links) if self.deletes_links else (deleted, [])
        return list(nx.connected_components(nx.restricted_view(self.graph, *hidden)))

    def supplied(self, deleted):
        fed = [part for part in self.components(deleted) if part & {*self.options["sources"]}]
        return set().union(*fed)

    def pairs(self, deleted):
        return sum(
            self.total("weight", [u]) * self.total("weight", [v])
            for part in self.components(deleted)
            for u, v in itertools.combinations(part, 2)
        )

    def largest(self, deleted):
        return max(self.total("weight", part) for part in self.components(deleted) or [()])

    def objective(self, deleted):
        if "sources" in self.options:
            return self.total("weight", self.supplied(deleted))
        if "max_component" in self.options:
            return self.total("cost", deleted)
        return self.pairs(deleted)

    def is_feasible(self, deleted):
        if "k" in self.options:
            return len(deleted) == self.options["k"]
        if "budget" in self.options:
            return self.total("cost", deleted) <= Fraction(self.options["budget"])
        return self.largest(deleted) <= Fraction(self.options["max_component"])

    def solutions(self):
        sizes = [self.options["k"]] if "k" in self.options else range(len(self.allowed) + 1)
        subsets = (own for size in sizes for own in itertools.combinations(self.allowed, size))
        return list(filter(self.is_feasible, subsets))


@st.composite
def cases(draw, names, values=VALUES[:4]):
    """A case with these options. The first is its limit, which is often met exactly."""
    count = draw(st.integers(3, 7))
    graph, options = nx.empty_graph(count, nx.MultiGraph), {"protected": []}
    ends = st.lists(st.integers(0, count - 1), min_size=2, max_size=2, unique=True)
    for number, (u, v) in enumerate(draw(st.lists(ends, min_size=2, max_size=8))):
        graph.add_edge(u, v, f"L{number}", id=f"L{number}")
    if "delete" in names:
        options["delete"] = "edges"
    if "sources" in names:
        options["sources"] = draw(st.lists(st.integers(0, count - 1), min_size=1, max_size=2))
    case = Case(graph, options)
    for name, owners in [("cost", case.candidates), ("weight", list(graph))]:
        if name in names:
            choice = st.sampled_from(draw(st.sampled_from(values)))
            options[name] = {owner: draw(choice) for owner in owners}
            if name == "cost" and not case.deletes_links:
                options[name] |= dict.fromkeys(options.get("sources", ()), "1")
    few = st.lists(st.sampled_from(case.candidates), max_size=len(case.candidates) // 3)
    options["protected"] = draw(few)
    owners = list(graph) if names[0] == "max_component" else case.allowed
    some = draw(st.permutations(owners))[: draw(st.integers(1, max(1, len(owners) // 2)))]
    amount = case.total({"budget": "cost", "max_component": "weight"}.get(names[0]), some)
    if names[0] != "measure":
        options[names[0]] = amount if names[0] == "k" else f"{amount * 10**20}e-20"
    return case
