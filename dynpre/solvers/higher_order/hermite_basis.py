"""Second moments of a stationary pruned system, by Hermite polynomials of its Gaussian part.

Let z = (x₁(-1), u) be the first-order states and the shocks, with variance V and
E z(+1) = H z. Let :zz: and :zzz: be their Hermite (Wick) products, a the second-order states less
their mean, and b the third-order states. Every pruned variable is then its mean plus a linear
function of the basis

    z, :zz:, a              at order 2,
    and :zzz:, a ⊗ z, b     at order 3.

Hermite products of different degrees are uncorrelated, and so are even and odd terms. Each
covariance that is left solves T = h T (h')^⊗d + D for the states' transition h. So no array is
larger than inputs^(order + 1), where the extended state vector's variance has inputs^(2 order).
"""

from typing import Literal

import numpy as np

from dynpre.solvers.arrays import Floats
from dynpre.solvers.higher_order.sylvester import solve_sylvester
from dynpre.solvers.higher_order.tensors import flat, times_kronecker
from dynpre.solvers.moments.lyapunov import solve_lyapunov

Taylor = dict[tuple[int, int], Floats]
"""Symmetric Taylor coefficients in Kronecker order, by degree in z and in the scale of risk."""

Part = Literal["z", "zz", "a", "zzz", "az", "b"]
ByPart = dict[Part, Floats]
"""A row for each variable: its coefficients on each part of the basis, or its covariances."""


class HermiteBasis:
    """The covariances within the basis, given the states' own Taylor coefficients."""

    def __init__(self, of_states: Taylor, covariance: Floats) -> None:
        self.third_order = (3, 0) in of_states
        self.states, self.inputs = states, inputs = of_states[1, 0].shape
        self.h, shock_effect = np.hsplit(of_states[1, 0], [states])
        self.H = np.pad(of_states[1, 0], ((0, inputs - states), (0, 0)))
        self.V = np.zeros((inputs, inputs))
        self.V[:states, :states] = solve_lyapunov(
            self.h, shock_effect @ covariance @ shock_effect.T
        )
        self.V[states:, states:] = covariance
        drift = of_states[2, 0] @ self.V.ravel() + of_states[0, 2][:, 0]
        self.second_order_mean = np.linalg.solve(np.eye(states) - self.h, drift)

        own = self._coefficients(of_states)
        self.next_a: ByPart = {"zz": own["zz"], "a": self.h}
        self.a: ByPart = {}
        """The covariances of a with the basis; likewise b."""
        self.b: ByPart = {}
        self._settle(self.a, self.next_a, {"zz": [inputs] * 2, "a": [states]})
        if self.third_order:
            self.next_b: ByPart = {part: own[part] for part in ("zzz", "az", "b")}
            self.next_b["z"] = own["z"] - of_states[1, 0]
            # E a(+1) ⊗ z(+1) = (h ⊗ H) a ⊗ z + (its :zzz: terms) + az_on_z z
            contracted = times_kronecker(own["zz"], [self.V @ self.H.T, np.eye(inputs)])
            self.az_on_z = 2 * contracted.reshape(states * inputs, inputs)
            self.cumulant = self._fourth_cumulant()
            shapes: dict[Part, list[int]] = {"z": [inputs], "zzz": [inputs] * 3}
            self._settle(self.b, self.next_b, shapes | {"az": [states, inputs], "b": [states]})

    def autocovariances(self, taylor: Taylor, lags: int) -> Floats:
        """Cov(y, y(-i)) for i from 0 to `lags`."""
        coefficients = self._coefficients(taylor)
        covariances = self._covariances(coefficients)
        result = [_pair(coefficients, covariances)]
        for _ in range(lags):
            covariances = self._advance(covariances)
            result.append(_pair(coefficients, covariances))
        return np.array(result)

    def _coefficients(self, taylor: Taylor) -> ByPart:
        """The pruned rule on the basis, from zzz = :zzz: + 3 V z and x₂ = a + its mean."""
        states, inputs, rows = self.states, self.inputs, len(taylor[1, 0])
        parts: ByPart = {"z": taylor[1, 0], "zz": taylor[2, 0], "a": taylor[1, 0][:, :states]}
        if self.third_order:
            cross = 2 * taylor[2, 0].reshape(rows, inputs, inputs)[:, :states]
            trace = taylor[3, 0].reshape(rows, inputs, inputs**2) @ self.V.ravel()
            parts["z"] = parts["z"] + taylor[1, 2] + 3 * trace + self.second_order_mean @ cross
            parts |= {"zzz": taylor[3, 0], "az": flat(cross), "b": parts["a"]}
        return parts

    def _covariances(self, c: ByPart) -> ByPart:
        """The covariances with the basis of the variables whose coefficients are `c`."""
        result: ByPart = {}
        if "z" in c:
            result["z"] = c["z"] @ self.V
        if "zz" in c:
            result["zz"] = 2 * times_kronecker(c["zz"], [self.V] * 2) + c["a"] @ self.a["zz"]
            result["a"] = _pair(c, self.a)
        if "zzz" in c:
            states, inputs, rows = self.states, self.inputs, len(c["zzz"])
            a_zz = self.a["zz"]
            az_z = a_zz.reshape(states * inputs, inputs)
            result["z"] += c["az"] @ az_z + c["b"] @ self.b["z"]

            spread = c["az"].reshape(rows, states, inputs) @ self.V
            once = (spread.mT @ a_zz).reshape(rows, inputs, inputs, inputs)
            result["zzz"] = flat(once + once.swapaxes(1, 2) + once.swapaxes(1, 3))
            result["zzz"] += 6 * times_kronecker(c["zzz"], [self.V] * 3) + c["b"] @ self.b["zzz"]

            from_cubes = 3 * a_zz @ c["zzz"].reshape(rows, inputs**2, inputs) @ self.V
            result["az"] = flat(from_cubes + self.a["a"] @ spread) + c["z"] @ az_z.T
            result["az"] += c["az"] @ self.cumulant + c["b"] @ self.b["az"]
            result["b"] = _pair(c, self.b)
        return result

    def _advance(self, now: ByPart) -> ByPart:
        """From covariances with the basis, those with the basis a period later.

        The variables must be known in the earlier period, so that only its expectation counts.
        """
        powers: dict[Part, int] = {"z": 1, "zz": 2, "zzz": 3}
        later = {
            part: times_kronecker(now[part], [self.H.T] * degree)
            for part, degree in powers.items()
            if part in now
        }
        if "a" in now:
            later["a"] = _pair(now, self.next_a)
        if "b" in now:
            later["b"] = _pair(now, self.next_b)
            later["az"] = times_kronecker(now["az"], [self.h.T, self.H.T])
            later["az"] += times_kronecker(now["zzz"], [self.next_a["zz"].T, self.H.T])
            later["az"] += now["z"] @ self.az_on_z.T
        return later

    def _settle(self, table: ByPart, next_value: ByPart, shapes: dict[Part, list[int]]) -> None:
        """Fill `table` with the stationary covariances of states that move to `next_value`.

        A part depends only on itself and on those before it in `shapes`.
        """
        table |= {part: flat(np.zeros((self.states, *shape))) for part, shape in shapes.items()}
        for part, shape in shapes.items():
            forcing = self._advance(self._covariances(next_value))[part]
            table[part] = flat(self._stationary(forcing.reshape(self.states, *shape)))

    def _stationary(self, forcing: Floats) -> Floats:
        """T = `forcing` + T with h applied along every axis. Entries in the shocks are zero."""
        in_states = (slice(self.states),) * forcing.ndim
        solved = solve_sylvester(-self.h, self.h.T, forcing.ndim - 1, flat(forcing[in_states]))
        result = np.zeros(forcing.shape)
        result[in_states] = solved.reshape([self.states] * forcing.ndim)
        return result

    def _fourth_cumulant(self) -> Floats:
        """Var(a ⊗ z) - Var(a) ⊗ V.

        By Stein's lemma it is R[a, i, b, j] + R[a, j, b, i], where R is the variance of q, the
        derivatives of a along each z_i. They follow q(+1) = (h ⊗ H) q + az_on_z z, and their
        covariance with z is that of a with :zz:.
        """
        states, inputs = self.states, self.inputs
        carried = self.h @ times_kronecker(self.a["zz"], [self.H.T, np.eye(inputs)])
        half = (carried.reshape(self.az_on_z.shape) + self.az_on_z @ self.V / 2) @ self.az_on_z.T
        variance = self._stationary((half + half.T).reshape(states, inputs, states, inputs))
        return (variance + variance.swapaxes(1, 3)).reshape(half.shape)


def _pair(first: ByPart, second: ByPart) -> Floats:
    """Σ first @ second' over the parts that both have."""
    return np.asarray(sum(first[part] @ second[part].T for part in first if part in second))
