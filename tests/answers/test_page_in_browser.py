"""The page's map, driven in Chromium as a user would."""

import io

import networkx as nx
import numpy as np
import pytest
from oracles import components, f
from PIL import Image
from playwright.sync_api import expect

import cnp_ray

ORANGE = (242, 107, 15)
MARKUP = ["</script><script>alert(1)</script>", '<img src="x" onerror="alert(2)">', "<!-- &amp;"]


def streets():
    """A grid of 9 by 5 crossings, named like `c3-2`, at their positions."""
    grid = nx.grid_2d_graph(9, 5)
    graph = nx.relabel_nodes(grid, "c{0[0]}-{0[1]}".format)
    graph.add_nodes_from((f"c{x}-{y}", {"x": x, "y": y}) for x, y in grid)
    return graph


@pytest.fixture(scope="module")
def cut(tmp_path_factory):
    """The page for deleting the grid's fourth column."""
    path = tmp_path_factory.mktemp("pages") / "a.html"
    cnp_ray.evaluate(streets(), [f"c3-{y}" for y in range(5)]).save(path)
    return path


@pytest.fixture
def open_map(open_page, tmp_path):
    def opened(answer, **options):
        if hasattr(answer, "save"):
            answer.save(tmp_path / "a.html")
            answer = tmp_path / "a.html"
        page = open_page(answer, **options)
        page.wait_for_selector("#stage[aria-busy=false]")
        page.locator("#stage").scroll_into_view_if_needed()
        return page

    return opened


def middle(page, selector):
    box = page.locator(selector).bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def find(page, name):
    page.fill("#search", name)
    page.press("#search", "Enter")
    return page.inner_text("#tip").split("\n")


def crossing(page, x, y):
    """Where a crossing is on the screen, when the whole grid is shown with its margin."""
    box = page.locator("#stage").bounding_box()
    step = min((box["width"] - 42) / 8, (box["height"] - 42) / 4)
    return middle(page, "#stage") + step * np.array([x - 4, 2 - y])


def colours_at(page, *pixels):
    image = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    return [image.getpixel(tuple(pixel.round())) for pixel in pixels]


@pytest.mark.parametrize("width", [1400, 380])
def test_the_map_fills_the_width_and_names_what_is_under_the_pointer(open_map, cut, width):
    page = open_map(cut, width=width)
    assert page.locator("#stage").bounding_box()["width"] >= width - 32
    assert page.evaluate("document.documentElement.scrollWidth") == width
    page.mouse.move(*crossing(page, 7, 1))
    assert page.inner_text("#tip") == "c7-1\nin a component of 25 nodes"
    page.mouse.move(*crossing(page, 3, 4))
    worth = f(streets(), [f"c3-{y}" for y in range(4)]) - (15 * 7 + 25 * 12)
    assert page.inner_text("#tip") == f"c3-4\ndeleted\nconnected pairs that come back: {worth}"
    page.mouse.move(*crossing(page, 5.5, 1.5))
    expect(page.locator("#tip")).to_be_hidden()


def test_before_and_after(open_map, cut):
    page = open_map(cut)
    spots = [crossing(page, *at) for at in [(1, 1), (6, 3), (3, 2)]]
    left, right, mark = colours_at(page, *spots)
    assert len({left, right, mark}) == 3 and mark == ORANGE
    assert page.inner_text("#status") == "After deleting 5 nodes: 405 connected pairs"
    page.click("#before")
    left, right, mark = colours_at(page, *spots)
    assert left == right != mark == ORANGE
    assert page.inner_text("#status") == "Before: 990 connected pairs"


def test_zoom_and_pan(open_map, cut):
    page = open_map(cut)
    node, pivot = crossing(page, 5, 2), crossing(page, 4.5, 2.25)
    page.mouse.click(*node)
    page.mouse.move(*pivot)
    page.mouse.wheel(0, -300)
    page.wait_for_function("document.getElementById('stage').style.touchAction == 'none'")
    stretch = (middle(page, "#ring") - pivot) / (node - pivot)
    assert stretch[0] > 2 and stretch[1] == pytest.approx(stretch[0], rel=0.05)
    zoomed = middle(page, "#ring")
    page.mouse.down()
    page.mouse.move(*pivot - [70, 30], steps=3)
    page.mouse.up()
    assert middle(page, "#ring") == pytest.approx(zoomed - [70, 30], abs=1)
    page.keyboard.press("ArrowLeft")
    assert middle(page, "#ring") == pytest.approx(zoomed - [10, 30], abs=1)
    page.click("#zoom-all")
    assert middle(page, "#ring") == pytest.approx(crossing(page, 5, 2), abs=1)
    page.click("#zoom-in")
    assert middle(page, "#ring") == pytest.approx(crossing(page, 6, 2), abs=1)


def test_two_fingers_zoom(open_map, cut):
    page = open_map(cut, width=380, has_touch=True)
    page.touchscreen.tap(*crossing(page, 5, 2))
    (x, y), screen = middle(page, "#stage"), page.context.new_cdp_session(page)
    for kind, gap in [("touchStart", 30), *(("touchMove", gap) for gap in (45, 60, 90))]:
        fingers = [{"x": x + side * gap, "y": y} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert middle(page, "#ring")[0] > crossing(page, 6, 2)[0]


def test_search_and_the_table_lead_to_the_map_and_back(open_map, cut):
    page = open_map(cut)
    page.fill("#search", "C8-")
    assert page.locator("#matches button").all_inner_texts() == [f"c8-{y}" for y in range(5)]
    page.click("#matches button:has-text('c8-3')")
    assert page.inner_text("#tip").startswith("c8-3\n")
    assert middle(page, "#ring") == pytest.approx(middle(page, "#stage"), abs=1)
    page.fill("#search", "harbour")
    assert page.inner_text("#matches") == "No such name"
    page.locator("tr", has_text="c3-1").first.click()
    assert page.inner_text("#tip").startswith("c3-1\n")
    expect(page.locator("#ring")).to_be_in_viewport()
    page.click("#zoom-all")
    page.mouse.click(*crossing(page, 3, 3))
    assert page.inner_text("tr.selected td") == "c3-3"


def test_the_slider_moves_through_a_ranking(open_map):
    graph = streets()
    ranking = cnp_ray.rank(graph, max_iterations=3)
    page, last = open_map(ranking), ranking.nodes[-1]
    assert page.input_value("#slider") == str(ranking.deletions_to[50])
    for step in (2, 11):
        page.fill("#slider", str(step - 1))
        page.press("#slider", "ArrowRight")
        left = f"{f(graph, ranking.nodes[:step]) / 990:.2%} of the connected pairs left"
        assert page.inner_text("#status") == f"After deleting {step} nodes: {left}"
        size = next(len(own) for own in components(graph, ranking.nodes[:step]) if last in own)
        assert find(page, last)[-1].startswith(f"in a component of {size} node")
        assert "deleted" in find(page, ranking.nodes[step - 1])
        assert "deleted" not in find(page, ranking.nodes[step])
    page.fill("#step", "999")
    assert page.input_value("#slider") == "45"
    page.locator("tbody tr").nth(6).click()
    assert page.input_value("#slider") == "7"


def test_the_largest_components_of_a_ranking_differ_in_colour(open_map):
    graph = streets()
    ranking = cnp_ray.rank(graph, max_iterations=3)
    page = open_map(ranking)
    page.fill("#step", "15")
    parts = [own for own in components(graph, ranking.nodes[:15]) if len(own) > 1]
    spots = [[crossing(page, int(v[1]), int(v[3])) for v in own] for own in parts]
    page.add_style_tag(content="#marks { display: none }")  # a name might cover a node
    colours = [set(colours_at(page, *own)) for own in spots]
    assert 3 <= len(parts) <= 8 and len(set.union(*colours)) == sum(map(len, colours)) == len(parts)


def test_labels_that_look_like_html_stay_text(open_map):
    graph = nx.path_graph([*MARKUP, "Zürich"])
    page = open_map(cnp_ray.evaluate(graph, MARKUP[:2]))
    assert [find(page, label)[0] for label in [*MARKUP, "zurich"]] == list(graph)
    page.fill("#search", "<")
    assert sorted(page.locator("#matches button").all_inner_texts()) == sorted(MARKUP)
    assert page.locator("img").count() == 1 and page.locator("script").count() == 2


def test_links_supply_and_nodes_without_a_position(open_map):
    graph = nx.Graph((a, b, {"id": f"P{i}"}) for i, (a, b) in enumerate(["ab", "bc", "cd", "de"]))
    graph.add_nodes_from((node, {"x": x, "y": 0}) for x, node in enumerate("abcd"))
    page = open_map(cnp_ray.evaluate(graph, ["P1"], delete="edges", sources=["a"]))
    assert page.inner_text("#status") == "After deleting 1 link: 3 nodes cut off"
    assert find(page, "p1")[:2] == ["P1 (b -- c)", "deleted"]
    assert colours_at(page, middle(page, "#ring")) == [ORANGE]
    assert find(page, "b") == ["b", "supplied", "in a component of 2 nodes"]
    assert find(page, "e") == ["e", "cut off", "in a component of 3 nodes", "has no position"]


def test_print_and_a_browser_without_scripts_get_the_static_picture(open_map, open_page, cut):
    page = open_map(cut)
    expect(page.locator("img")).to_be_hidden()
    page.emulate_media(media="print")
    for own in (page, open_page(cut, java_script_enabled=False)):
        assert own.locator("img").is_visible() and not own.locator("#map").is_visible()
