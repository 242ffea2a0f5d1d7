"""Galerkin boundary elements for a prism. A scheme is only a choice of nodes and degrees."""

import math

from demagcore.bodies import Prism
from demagcore.solvers.boundary_elements.assembly import assemble
from demagcore.solvers.boundary_elements.meshes import MESHES
from demagcore.solvers.boundary_elements.sweep import sweep
from demagcore.solvers.response import Response


def solve(prism: Prism, axis: str, scheme: str, resolution: int) -> Response:
    """The response of `prism` to a field along `axis`, on one mesh."""
    a, b, c = Prism.from_ratios(*prism.ratios(axis)).sizes
    system = assemble(*MESHES[scheme](a, b, c, resolution))
    # Rough distances of the extreme modes from 0 (slender bodies) and from 1 (flat ones).
    lowest, below_one = min(1, a / c) * min(1, b / c), min(1, c / b)
    return sweep(system, central_mu=math.sqrt(below_one / lowest))
