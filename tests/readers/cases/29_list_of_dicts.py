graph = [
    {"source": "ash", "target": "elm"},
    {"source": "elm", "target": "fir"},
    {"source": "fir", "target": "oak"},
]
