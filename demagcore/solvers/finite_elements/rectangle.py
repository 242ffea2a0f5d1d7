"""A rectangle of the (r, z) plane, condensed onto its outline by separation of variables."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, lapack, solve_triangular

from demagcore.solvers.finite_elements.line import Array, Line

_QR_BLOCK = 16


@dataclass(frozen=True)
class Rectangle:
    """The product of two lines, from the midplane up to the body's end.

    The outline's unknowns are those of the top, then those of each side below its top corner.
    """

    radial: Line
    axial: Line
    sides: tuple[int, ...]
    """The sides that touch a neighbour: 0 is the inner one and -1 the outer."""

    def condense(self) -> tuple[Array, Array]:
        """(F, m), where F F^T takes flux through the outline to the potential there.

        F is lower triangular, and m F^T takes the flux to the field summed over the midplane.
        In a slender rectangle the flattest radial function outweighs the rest by the aspect ratio
        squared. Its excess over the next joins F by a QR update, or it would round them away.
        """
        radial, axial = self.radial.functions, self.axial.functions
        inverse = 1 / np.add.outer(self.radial.eigenvalues, self.axial.eigenvalues)
        excess = np.sqrt(inverse[-1] - inverse[-2])
        inverse[-1] = inverse[-2]
        source = np.outer(self.radial.midplane @ radial, self.axial.midplane @ axial)

        root = cholesky(self._green(inverse))
        potential = self.outline(radial @ (source * inverse) @ axial.T)
        # m rides through the update as one more column.
        bordered = np.pad(root, (0, 1))
        bordered[:-1, -1] = solve_triangular(root, potential, trans="T")
        flattest = radial[:, -1]
        sides = (flattest[side] * axial[:-1] for side in self.sides)
        update = np.vstack([np.outer(flattest, axial[-1]), *sides, source[-1]]) * excess
        bordered = lapack.dtpqrt(0, min(_QR_BLOCK, len(root)), bordered, update.T)[0]
        return bordered[:-1, :-1].T, bordered[:-1, -1]

    def stiffness(self) -> Array:
        """The inverse of F F^T: the energy of a harmonic potential, from its outline."""
        root, _ = self.condense()
        inverse = solve_triangular(root, np.eye(len(root)), lower=True)
        return inverse.T @ inverse

    def outline(self, grid: Array) -> Array:
        """The outline's entries of an array indexed by (radial, axial) basis function."""
        return np.concatenate([grid[:, -1], *(grid[side, :-1] for side in self.sides)])

    def _green(self, inverse: Array) -> Array:
        """The sum, over products of eigenfunctions, of their outlines' squares times `inverse`."""
        top, below = self.axial.functions[-1], self.axial.functions[:-1]
        radial = self.radial.functions
        sides = radial[list(self.sides)]
        top_top = (radial * (inverse @ top**2)) @ radial.T
        top_side = [(radial * side) @ (inverse * top) @ below.T for side in sides]
        side_rows = [
            [block.T, *((below * ((side * other) @ inverse)) @ below.T for other in sides)]
            for side, block in zip(sides, top_side, strict=True)
        ]
        return np.block([[top_top, *top_side], *side_rows])
