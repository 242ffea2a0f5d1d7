"""A rectangle of the (r, z) plane, condensed onto its outline by separation of variables."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from demagcore.solvers.finite_elements.line import Array, Line


@dataclass(frozen=True)
class Rectangle:
    """The product of two lines, from the midplane up to the body's end.

    The outline's unknowns are those of the top, then those of each side below its top corner.
    """

    radial: Line
    axial: Line
    sides: tuple[int, ...]
    """The sides that touch a neighbour: 0 is the inner one and -1 the outer."""

    def green_root(self) -> Array:
        """The Cholesky factor of the matrix that takes flux through the outline to potential."""
        top, below = self.axial.functions[-1], self.axial.functions[:-1]
        radial, inverse = self.radial.functions, self._inverse_eigenvalues()
        sides = radial[list(self.sides)]
        top_top = (radial * (inverse @ top**2)) @ radial.T
        top_side = [(radial * side) @ (inverse * top) @ below.T for side in sides]
        side_rows = [
            [block.T, *((below * ((side * other) @ inverse)) @ below.T for other in sides)]
            for side, block in zip(sides, top_side, strict=True)
        ]
        return cholesky(np.block([[top_top, *top_side], *side_rows]), lower=True)

    def stiffness(self) -> Array:
        """The inverse of that matrix: the energy of a harmonic potential, from its outline."""
        root = self.green_root()
        inverse = solve_triangular(root, np.eye(len(root)), lower=True)
        return inverse.T @ inverse

    def potential(self, radial_source: Array, axial_source: Array) -> Array:
        """The potential on the outline, with no flux through it, of a separable source."""
        radial, axial = self.radial.functions, self.axial.functions
        source = np.outer(radial_source @ radial, axial_source @ axial)
        return self.outline(radial @ (source * self._inverse_eigenvalues()) @ axial.T)

    def outline(self, grid: Array) -> Array:
        """The outline's entries of an array indexed by (radial, axial) basis function."""
        return np.concatenate([grid[:, -1], *(grid[side, :-1] for side in self.sides)])

    def _inverse_eigenvalues(self) -> Array:
        return 1 / np.add.outer(self.radial.eigenvalues, self.axial.eigenvalues)
