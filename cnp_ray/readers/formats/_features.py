"""The features of a GeoJSON file: their properties, and where they begin and end."""

from typing import Any, NamedTuple

from cnp_ray.readers.tables.model import TableError

Point = tuple[float, float]


class Feature(NamedTuple):
    properties: dict[str, Any]
    first: Point
    last: Point


def features_of(content: Any, *kinds: str) -> list[Feature]:
    """The features with these kinds of geometry."""
    try:
        return [
            _feature(given)
            for given in content["features"]
            if (given["geometry"] or {"type": "LineString"})["type"] in kinds
        ]
    except (LookupError, TypeError, ValueError, OverflowError):
        cause = "each feature needs properties, and a geometry with coordinates."
        raise TableError(cause) from None


def _feature(given: Any) -> Feature:
    properties = {"id": given["id"]} if "id" in given else {}
    properties |= given["properties"] or {}
    coordinates = given["geometry"]["coordinates"]
    return Feature(properties, _corner(coordinates, 0), _corner(coordinates, -1))


def _corner(nested: Any, end: int) -> Point:
    while isinstance(nested[0], list):
        nested = nested[end]
    return float(nested[0]), float(nested[1])


def points(content: Any) -> list[dict[str, Any]]:
    """The properties and the position of each point."""
    found = features_of(content, "Point")
    axes = axes_of([point.first for point in found])
    return [dict(zip(axes, point.first, strict=True)) | point.properties for point in found]


def axes_of(places: list[Point]) -> tuple[str, str]:
    """The names of the two coordinates. GeoJSON has degrees, but older files may be projected."""
    are_degrees = all(abs(x) <= 180 and abs(y) <= 90 for x, y in places)
    return ("longitude", "latitude") if are_degrees else ("x", "y")
