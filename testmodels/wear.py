from math import exp


def wear(z, curvature):
    """Capital wears out faster in a boom."""
    return exp(curvature * z)
