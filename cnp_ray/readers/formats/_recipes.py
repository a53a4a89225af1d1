"""A line of Python for each format that is not read but that a library can convert.

Each reads FILE, and writes edges.csv or edges.graphml.
"""

_GRID = (
    "import pypowsybl.network as pn; net = pn.load(FILE); "
    "pn.replace_3_windings_transformers_with_3_2_windings_transformers(net); "
    "net.get_branches(all_attributes=True).query('connected1 and connected2')"
    ".to_csv('edges.csv', columns=['bus_breaker_bus1_id', 'bus_breaker_bus2_id'])"
)
_AS_GRAPHML = (
    "bare = nx.MultiGraph(g.edges()); "
    "bare.add_nodes_from((v, {'name': str(d.get('name', v))}) for v, d in g.nodes(data=True)); "
    "nx.write_graphml(bare, 'edges.graphml')"
)

RECIPES = {
    "PSS/E": _GRID,
    "IEEE CDF": _GRID,
    "pandapower's JSON": (
        "import networkx as nx, pandapower as pp; "
        "g = pp.topology.create_nxgraph(pp.from_json(FILE)); "
        "nx.to_pandas_edgelist(g).to_csv('edges.csv', columns=['source', 'target'], index=False)"
    ),
    "SNDlib": (
        "import pandas as pd; links = open(FILE).read().split('\\nLINKS (')[1].split('\\n)')[0]; "
        "pd.DataFrame([row.split()[2:4] for row in links.splitlines() if '(' in row], "
        "columns=['from', 'to']).to_csv('edges.csv', index=False)"
    ),
    "SNDlib's XML": (
        "import pandas as pd; "
        "pd.read_xml(FILE, xpath='.//{*}link', parser='etree', dtype=str)"
        ".to_csv('edges.csv', columns=['source', 'target'], index=False)"
    ),
    "GTFS (stop_times.txt)": (
        "import pandas as pd; "
        "t = pd.read_csv(FILE, dtype={'stop_id': str}).sort_values(['trip_id', 'stop_sequence']); "
        "pd.DataFrame({'from': t.stop_id, 'to': t.groupby('trip_id').stop_id.shift(-1)})"
        ".dropna().to_csv('edges.csv', index=False)"
    ),
    # Without the filter, the outlines of buildings and fields would become roads.
    "OpenStreetMap (OSM)": (
        "import osmnx, subprocess; "
        "subprocess.run(['osmium', 'tags-filter', FILE, 'w/highway', '-o', 'roads.osm']); "
        "osmnx.save_graphml(osmnx.graph_from_xml('roads.osm', retain_all=True), 'edges.graphml')"
    ),
    "NDEx's CX": (
        "import ndex2, networkx as nx; "
        "g = ndex2.create_nice_cx_from_file(FILE).to_networkx(mode='default'); " + _AS_GRAPHML
    ),
    "NDEx's CX2": (
        "import networkx as nx; from ndex2 import cx2; "
        "g = cx2.CX2NetworkXFactory().get_graph(cx2.RawCX2NetworkFactory().get_cx2network(FILE)); "
        + _AS_GRAPHML
    ),
}
