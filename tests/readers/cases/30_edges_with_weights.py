import pandas

graph = pandas.DataFrame(
    {"source": ["ash", "elm", "fir"], "target": ["elm", "fir", "oak"], "weight": [1, 2, 3]}
)
