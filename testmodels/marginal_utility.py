def marginal_utility(c, crra):
    return c**-crra
