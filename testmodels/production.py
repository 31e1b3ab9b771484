from math import exp, log


def production(z, k, alpha):
    y = exp(z) * k**alpha
    slopes = [1, alpha / k, log(k)]  # of log(y)
    hessian = [[y * a * b for b in slopes] for a in slopes]
    hessian[1][1] -= y * alpha / k**2
    hessian[1][2] = hessian[2][1] = hessian[1][2] + y / k
    return y, [y * slope for slope in slopes], hessian
