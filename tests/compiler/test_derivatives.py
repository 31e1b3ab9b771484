"""The generated derivatives, against SymPy's."""

import itertools
import random

import numpy as np
import pytest
import sympy
from generated import by_index, module_of, package_of

from dynpre.compiler.symbolic import families
from dynpre.compiler.symbolic.functions import NAMED

COLUMNS = ["a(-1)", "b(-1)", "a", "b", "a(+1)", "b(+1)", "e"]
SYMBOLS = dict(zip([*COLUMNS, "p", "q"], sympy.symbols("s0:9", real=True), strict=True))
BOUNDED = {  # Each is smooth wherever its argument lies.
    "exp({})": sympy.exp,
    "sin({})": sympy.sin,
    "atan({})": sympy.atan,
    "log(2 + cos({}))": lambda z: sympy.log(2 + sympy.cos(z)),
    "sqrt(1 + ({})^2)": lambda z: sympy.sqrt(1 + z**2),
    "-({})": lambda z: -z,
}
BINARY = {
    "({} + {})": lambda a, b: a + b,
    "({} - {})": lambda a, b: a - b,
    "({})*({})": lambda a, b: a * b,
    "({})/(2 + sin({}))": lambda a, b: a / (2 + sympy.sin(b)),
    "(2 + sin({}))^({})": lambda a, b: (2 + sympy.sin(a)) ** b,
}


def expression(generator, depth):
    if depth == 0:
        name = generator.choice([*SYMBOLS, "2"])
        return name, SYMBOLS.get(name, sympy.Integer(2))
    table = generator.choice([BOUNDED, BINARY, BINARY])
    form = generator.choice(list(table))
    parts = [expression(generator, depth - 1) for _ in range(form.count("{}"))]
    return form.format(*(text for text, _ in parts)), table[form](*(e for _, e in parts))


def assert_matches(stored, equations, groups, point):
    """Every entry, stored or not. Each of `groups` is some symbols and the order in them."""
    choices = [itertools.combinations_with_replacement(range(len(s)), k) for s, k in groups]
    expected = {}
    for indices in itertools.product(*choices):
        by = [symbols[i] for (symbols, _), own in zip(groups, indices, strict=True) for i in own]
        for row, equation in enumerate(equations):
            if equation.free_symbols >= set(by):
                derivative = sympy.diff(equation, *by) if by else equation
                expected[row, *itertools.chain(*indices)] = float(derivative.xreplace(point))
    for index in expected.keys() | stored.keys():
        assert stored.get(index, 0) == pytest.approx(expected.get(index, 0), rel=1e-9, abs=1e-11)


@pytest.mark.parametrize("seed", range(8))
def test_random_equations(seed, write):
    generator = random.Random(seed)
    (first, f), (second, g) = (expression(generator, depth) for depth in (3, 2))
    text = f"var a b; varexo e; parameters p q; model; a = {first}; b = {second}; end;"
    package = package_of(write(text), order=3, params_derivs=2)
    *variables, p, q = SYMBOLS.values()
    equations = [variables[2] - f, variables[3] - g]
    values = np.array([generator.uniform(0.2, 0.9) for _ in SYMBOLS])
    point = dict(zip(SYMBOLS.values(), map(sympy.Float, values), strict=True))
    inputs = values[:6], values[6:7], values[7:], np.zeros(2)

    assert_matches(by_index([[0], [1]], package.dynamic_resid(*inputs)), equations, [], point)
    for order in (1, 2, 3):
        indices = getattr(package, f"DYNAMIC_G{order}_INDICES")
        stored = by_index(indices, getattr(package, f"dynamic_g{order}")(*inputs))
        assert len(stored) == len(indices)
        assert_matches(stored, equations, [(variables, order)], point)

    module = module_of(package, "DynamicParamsDerivs")
    results = module.DynamicParamsDerivs(*inputs)
    assert set(results) == {"rp", "gp", "rpp", "gpp", "hp"}
    for name, found in results.items():
        groups = [(variables, "rgh".index(name[0])), ([p, q], len(name) - 1)]
        assert_matches(by_index(module.INDICES[name], found), equations, groups, point)

    still = dict(zip(variables[:6], variables[2:4] * 3, strict=True))
    static = [equation.xreplace(still) for equation in equations]
    for order in (1, 2):
        found = getattr(package, f"static_g{order}")(values[2:4], *inputs[1:3])
        stored = by_index(getattr(package, f"STATIC_G{order}_INDICES"), found)
        assert_matches(stored, static, [(variables[2:4], order)], point)


X = sympy.Symbol("x", real=True)
KNOWN = {
    "log10": sympy.log(X, 10),
    "abs": X,
    "sign": sympy.Integer(1),
    "normcdf": (1 + sympy.erf(X / sympy.sqrt(2))) / 2,
    "normpdf": sympy.exp(-(X**2) / 2) / sympy.sqrt(2 * sympy.pi),
}


def derivatives_of(text, write, x, p=0.0):
    package = package_of(write(f"var x; parameters p; model; {text}; end;"), order=3)
    functions = [package.static_resid, package.static_g1, package.static_g2, package.static_g3]
    return [function([x], [], [p]).sum() for function in functions]


@pytest.mark.parametrize("name", sorted(NAMED.keys() - {"max", "min"}))
def test_each_built_in_function(name, write):
    x = 1.3 if name == "acosh" else 0.3
    function = KNOWN[name] if name in KNOWN else getattr(sympy, name)(X)
    expected = [float(sympy.diff(function, X, k).subs(X, x)) for k in range(4)]
    assert derivatives_of(f"{name}(x)", write, x) == pytest.approx(expected, rel=1e-12)
    # The same function of a number is worked out while compiling.
    assert derivatives_of(f"x + {name}({x})", write, 0)[0] == pytest.approx(expected[0])


@pytest.mark.parametrize(
    ("text", "x", "p", "expected"),
    [
        ("x^p", 0, 0, [1, 0, 0, 0]),
        ("x^p", 0, 1, [0, 1, 0, 0]),
        ("x^p", 0, 2, [0, 0, 2, 0]),
        ("x^2", 0, 0, [0, 0, 2, 0]),
        ("cbrt(x)", -8, 0, [-2, 1 / 12, 1 / 144, 10 / 27 / 256]),
        ("max(2*x, 3*x)", 0, 0, [0, 3, 0, 0]),
        ("min(3*x, 2*x)", 0, 0, [0, 2, 0, 0]),
        ("abs(x) + sign(x)", 0, 0, [0, 0, 0, 0]),
        ("x*((x > 1) - (x <= 1) + (x == 2) + (x != 2))", 2, 0, [4, 2, 0, 0]),
        ("normcdf(x, 1, 2)", 1, 0, [0.5, 0.19947114020, 0, -0.04986778505]),
        ("-x^2 + x^-2*3 + 2^-x*0 - -x + 12/x/3", 1, 0, [7, -11, 24, -96]),
        ("x*(2*1d-3 + .5 + 2. + 1D1)", 1, 0, [12.502, 12.502, 0, 0]),
    ],
)
def test_special_points_and_precedence(text, x, p, expected, write):
    assert derivatives_of(text, write, x, p) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(
    "text", ["log(x)", "x^0.5", "x^p", "1/(x + 1)", "x + (-8)^(1/3)", "x + 1/0"]
)
def test_outside_the_domain_is_not_finite_and_not_an_exception(text, write):
    assert not np.isfinite(derivatives_of(text, write, -1, 0.5)[0])


def test_derivative_of_a_power_of_zero_in_its_exponent(write):
    package = package_of(write("var x; parameters p; model; x^p; end;"))
    results = module_of(package, "StaticParamsDerivs").StaticParamsDerivs([0.0], [], [2.0])
    assert (results["rp"].tolist(), results["gp"].tolist()) == ([0], [0])


RING = """
@#define N = 50
var m; varexo u; parameters p;
@#for i in 1:N
var a@{i} b@{i}; varexo e@{i}; parameters w@{i};
@#endfor
model;
@#for i in 1:N
a@{i} = w@{i}*a@{i}(-1)^p*exp(e@{i})*b@{mod(7*i, N) + 1}(+1)/m;
b@{i}*steady_state(b@{i}) = log(a@{i}*a@{mod(3*i, N) + 1}(-1)) + u;
@#endfor
m^2 = a1*b2
@#for i in 1:N
  + a@{i}^2*m - a@{i}*a@{mod(i, N) + 1} + w@{i}*b@{i}(-1)
@#endfor
;
end;
"""


def test_families_give_what_single_equations_give(write, monkeypatch):
    together = package_of(write(RING), order=3, params_derivs=2)
    monkeypatch.setattr(families, "SMALLEST_FAMILY", 10**6)
    apart = package_of(write(RING, "apart.mod"), order=3, params_derivs=2)
    assert sum(together.DYNAMIC_TMP_NBR) > 0
    source = module_of(together, "SparseDynamicG1").__loader__.get_source(None)
    assert "np.add.at" in source
    assert len(source.splitlines()) < 200

    generator = np.random.default_rng(1)
    y, x = generator.uniform(0.5, 2, (303, 4)), generator.uniform(size=(51, 4))
    params, steady = generator.uniform(size=51), generator.uniform(size=101)
    for model, rest in (("dynamic", (params, steady)), ("static", (params,))):
        own = y if model == "dynamic" else y[:101]
        for name in ("resid", "g1", "g2", "g3"):
            ours, theirs = (getattr(package, f"{model}_{name}") for package in (together, apart))
            np.testing.assert_allclose(ours(own, x, *rest), theirs(own, x, *rest), atol=1e-11)
            one = ours(own[:, 2], x[:, 2], *rest)
            np.testing.assert_allclose(one, ours(own, x, *rest)[:, 2], atol=1e-11)
    first, second = (module_of(package, "DynamicParamsDerivs") for package in (together, apart))
    assert first.INDICES == second.INDICES
    expected = second.DynamicParamsDerivs(y, x, params, steady)
    for name, values in first.DynamicParamsDerivs(y, x, params, steady).items():
        np.testing.assert_allclose(values, expected[name], atol=1e-11)
