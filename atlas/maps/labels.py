"""Places labels so that none touches another, a marker, or the frame."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import shapely

from atlas.arrays import Array
from atlas.maps.page import CM_PER_POINT, SMALL, Box, text_width
from atlas.spatial.region import Shape

_GAP = 0.1
_LONGEST_NAME = 20
# Right, left, the corners, above, below: the order in which cartographers prefer them.
_DIRECTIONS = [(1, 0), (-1, 0), (1, -1), (1, 1), (-1, -1), (-1, 1), (0, -1), (0, 1)]
_CONTOUR_LABEL_SPACING_CM = 6.0


def footprint(x: float, y: float, text: str, size: float = SMALL, angle: float = 0) -> Box:
    """The upright box around a centred label."""
    width, height = text_width(text, size) + 0.08, 1.15 * size * CM_PER_POINT
    cos, sin = abs(np.cos(np.radians(angle))), abs(np.sin(np.radians(angle)))
    width, height = width * cos + height * sin, width * sin + height * cos
    return Box(x - width / 2, y - height / 2, width, height)


def _overlaps(box: Box, boxes: Array) -> Array:
    left, top, width, height = boxes.T
    return (
        (left < box.right)
        & (box.left < left + width)
        & (top < box.bottom)
        & (box.top < top + height)
    )


class Space:
    """The part of a frame that is still free."""

    def __init__(self, frame: Box, taken: Iterable[Box] = ()) -> None:
        self.frame, self.taken = frame, np.array(list(taken)).reshape(-1, 4)

    def copy(self) -> "Space":
        return Space(self.frame, self.taken)

    def is_free(self, box: Box) -> bool:
        frame, edge = self.frame, 0.05
        fits = frame.left + edge < box.left and box.right < frame.right - edge
        fits = fits and frame.top + edge < box.top and box.bottom < frame.bottom - edge
        return fits and not _overlaps(box, self.taken).any()

    def take(self, box: Box) -> None:
        self.taken = np.vstack([self.taken, box])


def shortened(points: Sequence[tuple[float, float, str]]) -> list[tuple[float, float, str]]:
    """Long names lose the opening words that many share, like "Weather Station", then their end."""
    uses = Counter(word for _, _, name in points for word in set(name.split()))

    def short(name: str) -> str:
        words = name.split()
        if len(name) > _LONGEST_NAME - 4:
            while len(words) > 1 and uses[words[0]] >= 4:
                del words[0]
        while len(words) > 1 and len(" ".join(words)) > _LONGEST_NAME:
            del words[-1]
        name = " ".join(words)
        return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1].rstrip() + "…"

    return [(x, y, short(name)) for x, y, name in points]


def _nearest(box: Box, places: Array) -> int:
    """The place that a reader would take a label in this box to name."""
    x, y = places.T
    return int(np.hypot(x - x.clip(box.left, box.right), y - y.clip(box.top, box.bottom)).argmin())


def beside_points(
    space: Space, points: Sequence[tuple[float, float, str]]
) -> list[tuple[str, Box]]:
    """A box for each name that finds room. The name with the fewest options chooses first."""
    options: dict[int, list[Box]] = {}
    places = np.array([point[:2] for point in points])
    for index, (x, y, name) in enumerate(points):
        size = footprint(0, 0, name)
        around = []
        for across, down in _DIRECTIONS:
            gap = _GAP * (0.7 if across and down else 1)
            shift = across * (size.width / 2 + gap), down * (size.height / 2 + gap * (not across))
            around.append(footprint(x + shift[0], y + shift[1], name))
        options[index] = [b for b in around if space.is_free(b) and _nearest(b, places) == index]
    placed = []
    while options := {index: boxes for index, boxes in options.items() if boxes}:
        index = min(options, key=lambda i: len(options[i]))
        own = options.pop(index)
        others = np.array([box for boxes in options.values() for box in boxes]).reshape(-1, 4)
        # Blocking a few of the neighbours' options is worth a better side; blocking many is not.
        chosen = min(enumerate(own), key=lambda item: _overlaps(item[1], others).sum() + item[0])[1]
        space.take(chosen)
        placed.append((points[index][2], chosen))
        options = {
            i: [
                box
                for box, hit in zip(boxes, _overlaps(chosen, np.array(boxes)), strict=True)
                if not hit
            ]
            for i, boxes in options.items()
        }
    return placed


def within_area(space: Space, area: Shape, text: str, size: float) -> tuple[float, float] | None:
    """The free spot deepest inside an area, if the whole label fits there."""
    left, top, right, bottom = area.bounds
    x, y = (
        m.ravel() for m in np.meshgrid(np.arange(left, right, 0.15), np.arange(top, bottom, 0.15))
    )
    inside = shapely.contains_xy(area, x, y)
    x, y = x[inside], y[inside]
    depth = shapely.distance(shapely.simplify(area, 0.05).boundary, shapely.points(x, y))
    for index in np.argsort(-depth, kind="stable")[:300]:
        box = footprint(x[index], y[index], text, size)
        if space.is_free(box) and area.contains(box.shape):
            space.take(box)
            return x[index], y[index]
    return None


def along_line(
    space: Space, line: Array, text: str, has_room: Callable[[Array, Array], Array]
) -> list[tuple[float, float, float]]:
    """Position and angle of a contour's labels: on its straightest free stretches, well apart."""
    run = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
    reach = text_width(text, SMALL) / 2 + 0.1
    at = np.arange(reach, run[-1] - reach, 0.15)

    def point(distance: Array) -> Array:
        return np.array([np.interp(distance, run, axis) for axis in line.T])

    (x, y), (dx, dy) = point(at), point(at + reach) - point(at - reach)
    angle = (np.degrees(np.arctan2(-dy, dx)) + 90) % 180 - 90
    bend = 1 - np.hypot(dx, dy) / (2 * reach)
    cost = 6 * bend + np.abs(angle) / 400 + 0.3 * np.abs(at / run[-1] - 0.5)
    is_open = (bend < 0.25) & has_room(x, y)
    placed = []
    for index in np.argsort(cost, kind="stable"):
        if is_open[index] and space.is_free(
            box := footprint(x[index], y[index], text, angle=angle[index])
        ):
            space.take(box)
            placed.append((x[index], y[index], angle[index]))
            is_open &= np.hypot(x - x[index], y - y[index]) > _CONTOUR_LABEL_SPACING_CM
    return placed
