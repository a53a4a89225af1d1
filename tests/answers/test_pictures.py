"""Layouts and static pictures."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from scipy.spatial.distance import pdist

import cnp_ray
from cnp_ray.outputs.drawing import scene
from cnp_ray.outputs.drawing.layout import laid_out


def picture(graph, nodes, **options):
    return cnp_ray.evaluate(graph, nodes, **options)._with_network().draw()


@pytest.mark.parametrize("k", [5, 8, 10])
def test_labels_do_not_overlap(k):
    graph = nx.les_miserables_graph()
    nodes = sorted(graph, key=graph.degree)[-k:]
    figure, _ = picture(graph, nodes)
    figure.draw_without_rendering()
    labels = figure.axes[0].texts
    assert sorted(label.get_text() for label in labels) == sorted(nodes)
    boxes = [Text.get_window_extent(label) for label in labels]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@pytest.mark.parametrize("axes", [("x", "y"), ("Longitude", "Latitude")])
def test_a_large_graph_is_drawn_at_its_positions_with_components_in_colour(axes):
    graph = nx.grid_2d_graph(60, 61)
    for node in list(graph)[1:]:
        graph.nodes[node].update(zip(axes, (node[0], node[1] - 30), strict=True))
    figure, caption = picture(graph, [(20, y) for y in range(61)])
    dots = figure.axes[1].collections[1]
    places, colours = np.asarray(dots.get_offsets()), dots.get_facecolors()
    assert places.tolist() == [[x, y - 30] for x, y in list(graph)[1:] if x != 20]
    sides = {(x < 20, *colour) for (x, _), colour in zip(places, colours, strict=True)}
    assert len(sides) == len({side[1:] for side in sides}) == 2
    assert "for lack of one: 1 node" in caption


def test_networkx_positions_are_used():
    graph = nx.random_geometric_graph(30, 0.3, seed=1)
    dots = picture(graph, [0]).figure.axes[0].collections[1]
    assert dots.get_offsets().tolist() == [list(own) for _, own in graph.nodes("pos")]


def test_a_large_grid_without_positions_is_laid_out_as_a_grid():
    graph = nx.grid_2d_graph(75, 40)
    figure, caption = picture(graph, [(30, y) for y in range(40)])
    places, marks = (figure.axes[0].collections[at] for at in (1, -1))
    drawn, true = pdist(places.get_offsets()[::7]), pdist(list(graph)[::7])
    assert np.corrcoef(drawn, true)[0, 1] > 0.95 and "no meaning" in caption
    assert len(marks.get_offsets()) == 40 and marks.get_sizes() > 20 * places.get_sizes()


@settings(max_examples=25)
@given(st.integers(1, 30), st.sampled_from([0, 0.05, 0.2, 1]), st.integers(0, 99))
def test_a_layout_keeps_nodes_and_components_apart(count, density, seed):
    graph = nx.gnp_random_graph(count, density, seed=seed)
    places = laid_out(cnp_ray.read_graph(graph))
    assert np.isfinite(places).all() and (pdist(places) > 0.01).all()
    parts = [places[list(own)] for own in nx.connected_components(graph)]
    for one, other in itertools.combinations(parts, 2):
        assert ((one.max(axis=0) < other.min(axis=0)) | (other.max(axis=0) < one.min(axis=0))).any()


@pytest.mark.parametrize(("delete", "cut"), [("nodes", 100), ("edges", (99, 100))])
def test_a_network_too_large_to_draw_gets_its_pieces(monkeypatch, tmp_path, delete, cut):
    monkeypatch.setattr(scene, "MOST_NODES", 100)
    result = cnp_ray.evaluate(nx.path_graph(300), [cut], delete=delete)
    before, after = result.plot().axes
    assert [int(text.get_text()) for text in after.texts] == result.component_sizes
    assert len(before.collections[0].get_segments()) == 2
    result.save(tmp_path / "a.html")
    result.save(tmp_path / "a.gexf")
    assert "too large to draw" in (page := (tmp_path / "a.html").read_text(encoding="utf-8"))
    assert (
        "<script" not in page
        and "position" not in nx.read_gexf(tmp_path / "a.gexf").nodes["0"]["viz"]
    )
