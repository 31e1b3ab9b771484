from math import log


def marginal_utility_gradient(c, crra):
    return [-crra * c ** (-crra - 1), -log(c) * c**-crra]
