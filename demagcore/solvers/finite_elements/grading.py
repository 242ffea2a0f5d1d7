"""Geometric meshes: elements shrink, and their degree falls, toward the body's singular edges."""

import math
from dataclasses import dataclass
from typing import NamedTuple

# Successive nodes' distances from the edge differ by at most these factors.
_NEAR_RATIO = 4.0  # within the body's smallest size, where only the edge's energy matters
_BODY_RATIO = 2.5  # from there to its largest, where the small midplane field is decided
_FAR_RATIO = 2.5


class Element(NamedTuple):
    width: float
    """Widths, not positions, define a mesh: the smallest would lose their digits."""
    degree: int


@dataclass(frozen=True)
class Grading:
    """One level of resolution."""

    layers: int
    """How many elements lie between an edge and the body's smallest size."""
    degree: int
    """The degree between the body's smallest and largest sizes."""
    long_degree: int
    """The same along the field, where N_f of a slender body is a small slope."""
    far_layers: int
    """How many elements lie beyond the body's largest size."""

    def inward(
        self, length: float, scale: float, *, along_field: bool = False, finest: float = math.inf
    ) -> list[Element]:
        """Elements that cover `length` from an edge, the smallest first.

        `scale` is the distance within which the edge's singularity rules. A `finest` below it is
        a second such distance, down to which the full degree is kept.
        """
        scale = min(scale, length / _BODY_RATIO)
        smooth = min(scale, finest)
        count = math.ceil(math.log(length / smooth, _BODY_RATIO) - 1e-9)
        layers = max(2, self.layers - math.floor(math.log(scale / smooth, _NEAR_RATIO)))
        nodes = [smooth / _NEAR_RATIO**k for k in reversed(range(layers))]
        nodes += [smooth * (length / smooth) ** (k / count) for k in range(1, count + 1)]
        degrees = _rising(2, self.degree, self.layers)[-layers:]
        degrees += [self.long_degree if along_field else self.degree] * count
        if along_field:
            # The midplane's field is a slope at one point, which converges slower than an energy.
            nodes.insert(-1, (nodes[-2] + 2 * length) / 3)
            degrees.append(self.long_degree)
        starts = [0.0, *nodes[:-1]]
        return [Element(b - a, p) for a, b, p in zip(starts, nodes, degrees, strict=True)]

    def outward(self, size: float, scale: float) -> list[Element]:
        """Elements from an edge to the far boundary of a body whose largest half-size is `size`."""
        degrees = reversed(_rising(3, self.degree + 1, self.far_layers))
        far = [Element(size * (_FAR_RATIO - 1) * _FAR_RATIO**k, p) for k, p in enumerate(degrees)]
        return self.inward(size, scale) + far


def _rising(bottom: int, top: int, count: int) -> list[int]:
    """`count` degrees that climb evenly from `bottom` to `top`."""
    return [round(bottom + (top - bottom) * k / (count - 1)) for k in range(count)]


ROUND_LEVELS = (
    Grading(layers=4, degree=4, long_degree=6, far_layers=4),
    Grading(layers=8, degree=7, long_degree=9, far_layers=7),
    Grading(layers=10, degree=8, long_degree=11, far_layers=8),
    Grading(layers=11, degree=9, long_degree=12, far_layers=9),
    Grading(layers=13, degree=11, long_degree=14, far_layers=11),
)
PRISM_LEVELS = (
    Grading(layers=3, degree=3, long_degree=5, far_layers=3),
    Grading(layers=5, degree=4, long_degree=7, far_layers=5),
    Grading(layers=7, degree=5, long_degree=8, far_layers=6),
    Grading(layers=9, degree=6, long_degree=9, far_layers=7),
    Grading(layers=10, degree=7, long_degree=10, far_layers=8),
)
