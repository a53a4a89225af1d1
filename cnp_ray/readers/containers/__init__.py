"""Takes a file's bytes out of compressed streams, archives and workbooks, in any nesting."""

from pathlib import Path

from cnp_ray.readers.containers import archives, streams, workbooks
from cnp_ray.readers.containers.content import Content
from cnp_ray.readers.options import MAX_PACKING_LAYERS, ReadOptions


def unpacked(path: Path, options: ReadOptions) -> Content:
    content = Content.of_file(path)
    content.prefers = options.prefers or content.prefers
    content.part_syntax = options.part_syntax
    members = [options.member] if options.member else []  # until an archive has taken it
    for _ in range(MAX_PACKING_LAYERS + 1):
        if workbooks.recognises(content):
            workbooks.unpack(content, options.sheet)
            return content
        if streams.recognises(content):
            streams.unpack(content)
        elif archives.recognises(content):
            archives.unpack(content, members)
        else:
            return content
    raise content.error(f"its packing is over the limit of {MAX_PACKING_LAYERS} layers.")
