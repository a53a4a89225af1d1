"""What `solve` and `rank` return."""

from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from typing import Any

from cnp_ray.api.presentable import Presentable
from cnp_ray.search.stopping import Improvement


@dataclass(frozen=True)
class Result(Presentable):
    """The answer of `solve` or `evaluate`: the nodes to delete, and what deleting them does.

    A notebook shows it as its findings and a table. `plot`, `save`, `to_arrow` and `to_pandas`
    give it in other forms. Objectives, costs and weights are worked out exactly. Each is given as
    an int if it is whole, and otherwise as the nearest float.

    Attributes
    ----------
    nodes : list
        The nodes to delete, under the caller's labels. Empty if links are deleted.
    objective : int or float
        The value that was minimised: the pairs that stay connected. With `max_component` it is the
        cost of the solution, and with `sources` the weight that still has a path to one.
    pairs_before : int or float
        The connected pairs of the intact graph. With `weight` they are weighted, and with `hops`
        only those within that distance count.
    component_sizes : list of int
        The number of nodes in each component after the deletion, largest first.
    trajectory : list of namedtuple
        One ``(cpu_s, wall_s, iteration, h, objective)`` for each improvement of the search, where
        ``h`` is the shake that led to it.
    interrupted : bool
        Whether Ctrl-C ended the search early.
    cost : int or float
        The total cost of the deleted nodes or links, or without costs their number.
    pairs_after : int or float
        Like `pairs_before`, after the deletion.
    largest_component : int or float
        The number of nodes in the largest component after the deletion or, with `weight`, the
        highest total weight of a component.
    worth : dict
        For each deleted node, highest first, the pairs that come back if it alone is spared. With
        `max_component` it is the size of the component that then forms, and with `sources` the
        weight that regains supply. A link's key is its id, or else its two ends and, among
        parallel links, its number.
    baselines : dict
        The objective that a simple rule reaches, under the key ``"adaptive degree"``. For links
        the rule is ``"edge betweenness"``, and with `sources` ``"worst one at a time"``.
    lower_bound : int, float or None
        No solution has a lower objective. None if no bound is known.
    optimal : bool
        True only if it is proven that no solution that spares `protected` is better.
    protected : list
        The nodes or links that were not allowed to be deleted.
    edges : list of tuple or None
        With ``delete="edges"``, the two ends of each link to delete.
    edge_ids : list of str or None
        The ids of those links, if the network names its links.
    lost : int, float or None
        With `sources`, the weight that had a path to one and no longer does.
    cut_off : list or None
        The nodes that make up `lost`, heaviest first. Deleted nodes are among them.
    never_supplied : int, float or None
        With `sources`, the weight that had no path to one in the intact network.
    substitutes : dict
        For the first keys of `worth`: the node that is best deleted in its place, and the objective
        after that swap. None where no single node can take its place.
    start_objective : int, float or None
        The objective of `start`, if one was given.
    violation : str or None
        From `evaluate`: how the nodes break a limit that was given, as in ``"has 2 nodes, but k is
        1"``.

    Examples
    --------
    >>> import cnp_ray
    >>> path = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
    >>> result = cnp_ray.solve(path, k=1, max_iterations=5)
    >>> result.nodes, result.pairs_before, result.objective
    (['c'], 10, 2)
    >>> result.component_sizes, result.worth
    ([2, 2], {'c': 8})
    """

    nodes: list[Hashable]
    objective: Any
    pairs_before: Any
    component_sizes: list[int] = field(repr=False)
    trajectory: list[Improvement] = field(repr=False)
    interrupted: bool = False
    cost: Any = field(default=None, kw_only=True)
    pairs_after: Any = field(default=None, kw_only=True, repr=False)
    largest_component: Any = field(default=None, kw_only=True)
    worth: dict[Hashable, Any] = field(default_factory=dict, kw_only=True, repr=False)
    baselines: dict[str, Any] = field(default_factory=dict, kw_only=True, repr=False)
    lower_bound: Any = field(default=None, kw_only=True)
    optimal: bool = field(default=False, kw_only=True)
    protected: list[Hashable] = field(default_factory=list, kw_only=True, repr=False)
    edges: list[tuple[Hashable, Hashable]] | None = field(default=None, kw_only=True)
    edge_ids: list[str] | None = field(default=None, kw_only=True)
    lost: Any = field(default=None, kw_only=True)
    cut_off: list[Hashable] | None = field(default=None, kw_only=True, repr=False)
    never_supplied: Any = field(default=None, kw_only=True, repr=False)
    substitutes: dict[Hashable, Any] = field(default_factory=dict, kw_only=True, repr=False)
    start_objective: Any = field(default=None, kw_only=True, repr=False)
    violation: str | None = field(default=None, kw_only=True, repr=False)

    def __repr__(self) -> str:
        """Like a dataclass's own, without the fields that do not apply to this problem."""
        unused = {name for name in ("edges", "edge_ids", "lost") if getattr(self, name) is None}
        names = [one.name for one in fields(self) if one.repr and one.name not in unused]
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"


@dataclass(frozen=True, kw_only=True)
class Ranking(Presentable):
    """The answer of `rank`: an order in which to delete the nodes, and how fast it works.

    A notebook shows it as its findings and a table. `plot`, `save`, `to_arrow` and `to_pandas`
    give it in other forms.

    Attributes
    ----------
    nodes : list
        Every node that may be deleted, in the order of deletion. Empty if links are deleted.
    area : float
        The value that was minimised: the mean of the measure after each deletion, as a share of
        its value in the intact graph.
    baselines : dict
        The areas of the usual orders: by degree, adaptive degree, betweenness and at random.
        For links they are by degree product, edge betweenness and at random.
    measure : str
        What the curve shows: ``"pairs"`` or ``"largest"``.
    curve : list
        ``curve[k]`` is the measure after the first k deletions.
    deletions_to : dict
        For 50, 10 and 1, how many deletions bring the measure down to that percentage of its
        intact value. None where protected nodes keep it higher.
    interrupted : bool
        Whether Ctrl-C ended the search early.
    protected : list
        The nodes or links that were not allowed to be deleted. They are not in the order.
    edges : list of tuple or None
        With ``delete="edges"``, the two ends of each link, in the order of deletion.
    edge_ids : list of str or None
        The ids of those links, if the network names its links.

    Examples
    --------
    >>> import cnp_ray
    >>> tree = [("hub", "a"), ("hub", "b"), ("hub", "c"), ("c", "d")]
    >>> ranking = cnp_ray.rank(tree, max_iterations=5)
    >>> ranking.nodes[0], ranking.curve, ranking.deletions_to[50]
    ('hub', [10, 1, 0, 0, 0, 0], 1)
    """

    nodes: list[Hashable] = field(repr=False)
    area: float
    baselines: dict[str, float]
    measure: str
    curve: list[Any] = field(repr=False)
    deletions_to: dict[int, int | None]
    interrupted: bool
    protected: list[Hashable] = field(default_factory=list, repr=False)
    edges: list[tuple[Hashable, Hashable]] | None = field(default=None, repr=False)
    edge_ids: list[str] | None = field(default=None, repr=False)
