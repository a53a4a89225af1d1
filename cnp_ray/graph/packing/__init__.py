"""Takes a file's bytes out of compressed streams, archives and workbooks, in any nesting."""

from pathlib import Path

from cnp_ray.graph import limits
from cnp_ray.graph.options import ReadOptions
from cnp_ray.graph.packing import archives, streams, workbooks
from cnp_ray.graph.packing.content import Content


def unpacked(path: Path, options: ReadOptions) -> Content:
    content = Content.of_file(path)
    members = [options.member] if options.member else []  # until an archive has taken it
    for _ in range(limits.MAX_PACKING_LAYERS + 1):
        if workbooks.recognises(content):
            workbooks.unpack(content, options.sheet)
            return content
        if streams.recognises(content):
            streams.unpack(content)
        elif archives.recognises(content):
            archives.unpack(content, members)
        else:
            return content
    raise content.error(f"its packing is over the limit of {limits.MAX_PACKING_LAYERS} layers.")
