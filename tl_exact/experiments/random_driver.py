"""The experiment behind the paper's Figures 1 and 2: the linear equation with a random Schauder sum."""

from dataclasses import dataclass

import numpy as np

from tl_exact.expansion.expansion import Expansion
from tl_exact.experiments.brownian import generator
from tl_exact.experiments.supremum import supremum_error
from tl_exact.experiments.tables import BETA, GAMMA, X0
from tl_exact.floats.grid import Floats
from tl_exact.solvers.entries import LINEAR
from tl_exact.solvers.float_matrix import FloatNumbers
from tl_exact.solvers.matrix import System
from tl_exact.solvers.solution import Solution
from tl_exact.solvers.solve import solve_linear

TOP_LEVEL = 7
TRUE_H = 0.5  # the weights with which the paper's sum of c e_{m,k} is written


@dataclass(frozen=True, eq=False)
class RandomDriver:
    """g = Σ c_{m,k} e_{m,k} over the levels 0 to 7. The paper gives no law for c; here it is U[-1, 1]."""

    coefficients: list[Floats]

    @classmethod
    def drawn(cls, seed: int) -> "RandomDriver":
        random = generator(seed)
        return cls([random.uniform(-1, 1, 2**m) for m in range(TOP_LEVEL + 1)])

    def g(self, H: float = TRUE_H) -> Expansion:
        """The driver. Under another H the same coefficients make another function."""
        return Expansion.from_coefficients(self.coefficients, H)

    def truth(self, points: Floats) -> Floats:
        return np.asarray(X0 * np.exp(BETA * points + GAMMA * self.g()(points)))

    def solution(self, level: int, H: float = TRUE_H) -> Solution:
        return solve_linear(self.g(H).values, BETA, GAMMA, X0, level=level)

    def error(self, solution: Solution) -> float:
        return supremum_error(solution, self.truth).value

    def by_matrix(self, level: int, H: float) -> Floats:
        """X_p at g's nodes, from the paper's system for this H, with g's coefficients recomputed for it."""
        system = System(LINEAR, FloatNumbers({"H": H, "beta": BETA, "gamma": GAMMA}), level)
        data = system.data(X0, self.g().values)
        return system.nodes(data, *system.solve([data]))
