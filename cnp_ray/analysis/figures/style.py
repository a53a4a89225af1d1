"""What all figures share: colours, fonts, and saving."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

# The palette of Okabe and Ito, which stays distinct under colour blindness.
COLOURS = {
    "VNS-A": "#D55E00",
    "VNS-I-N1": "#0072B2",
    "VNS-I-N2": "#56B4E9",
    "VNS-D-N1": "#009E73",
    "VNS-D-N2": "#E69F00",
}
DASHES = ["solid", (0, (4, 1.5)), (0, (1, 1)), (0, (4, 1, 1, 1))]
GREY = "#555555"

_SETTINGS: Any = {
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "text.usetex": False,
    "font.size": 9.5,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "pdf.fonttype": 42,  # TrueType. Publishers reject the default, Type 3
    "ps.fonttype": 42,
    "svg.hashsalt": "cnp-ray",
}


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


class StyledFigure(Figure):
    """A figure that keeps its style whoever saves it, and shows itself in a notebook."""

    _style = staticmethod(house_style)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with self._style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        # A fresh kernel shows figures only once pyplot has been used, or through this method.
        self.savefig(content := io.BytesIO(), format="png", dpi=130)
        return content.getvalue()


def plain_ticks(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def image_bytes(figure: Figure, image_format: str) -> bytes:
    content = io.BytesIO()
    metadata = {"Date": None} if image_format == "svg" else None
    with house_style():
        figure.savefig(content, format=image_format, dpi=150, metadata=metadata)
    return content.getvalue()
