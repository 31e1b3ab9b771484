from math import log


def marginal_utility_hessian(c, crra):
    cross = (crra * log(c) - 1) * c ** (-crra - 1)
    return [[crra * (crra + 1) * c ** (-crra - 2), cross], [cross, log(c) ** 2 * c**-crra]]
