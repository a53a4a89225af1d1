"""The name of a run and of its states. They need no Arrow, which is slow to import."""

DONE, FAILED, INTERRUPTED = "done", "failed", "interrupted"


def run_id(instance: str, configuration: str, seed: int) -> str:
    return f"{instance}/{configuration}/{seed}"
