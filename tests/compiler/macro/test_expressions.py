import pytest

PRELUDE = """\
@#define v = [10, 20, 30]
@#define s = "abc"
@#define x = 5
@#define minus(x, y) = x - y
@#define twice(y) = minus(y, -y)
@#define below(n) = n <= 1 || below(n - 1)
"""

VALUES = """\
1/3 => 0.333333333333333
1e14 => 100000000000000
1e15 => 1e+15
1e-5 => 1e-05
1d2 => 100
0.1 + 0.2 => 0.3
-1/0 => -inf
0/0 => nan
log(0) => -inf
(-8)^(1/3) => nan
0^-1 => inf
exp(1000) => inf
-2^2 => -4
2^-1^2 => 0.5
8 - 2 - 1 + 2*3/4 => 6.5
!1 == 0 => false
1 < 2 == TRUE => true
1 == true => false
true in [1] => false
[1] == [true] => false
(1, 2) == [1, 2] => false
0 && undefined => false
0 || 0 || 2 => true
1 || 0 && 0 => true
"a" < "b" => true
"a}" + "//b" => a}//b
1:3 + 1 => [1, 2, 3, 4]
1:0 => []
1:0:5 => []
0:0.1:0.3 => [0, 0.1, 0.2]
6:-2.1:-1 => [6, 3.9, 1.8, -0.3]
[1:2] => [[1, 2]]
2 in 1:3 => true
[1, 1, 2] | [2, 3, 3] => [1, 1, 2, 3]
[1, 1, 2] & [2, 1, 1, 3] => [2, 1, 1]
[1, 1, 2, 3] - [2] => [1, 1, 3]
[1] | [2] & [3] => [1]
[1] + [2] & [2] => [2]
[1, 2]*["a"]*[4] => [(1, a, 4), (2, a, 4)]
(1:2)^2 => [(1, 1), (1, 2), (2, 1), (2, 2)]
(1,) => (1)
v[2] => 20
v[2:2] => 20
v[2:3, 1] => [20, 30, 10]
s[2:3] => bc
mod(-1, 3) => -1
round(2.5) + round(-0.49999999999999994) => 3
floor(-1.5) + ceil(1.5) + trunc(-1.5) => -1
cbrt(-8) => -2
normpdf(1) => 0.241970724519143
normcdf(1, 2, 3) => 0.369441340181764
length(s) + LENGTH(v) + sum(v) => 66
[isempty([]), empty(s), isreal(true), isarray((1, 2))] => [true, false, false, false]
[defined(v), defined(minus), defined(q)] => [true, true, false]
(bool) -1.1 => true
(bool) "FALSE" => false
(real) "1" + 2 => 3
(real) [5.5] => 5.5
(string) 2^2 + "x" => 4x
(array) 5 + (array) (6, 7) => [5, 6, 7]
(tuple) [3.3] => (3.3)
[i in 1:5 when mod(i, 2) == 0] => [2, 4]
[i^2 for i in 1:5 when i > 3] => [16, 25]
[(j, i + 1) for (i, j) in (1:2)*(1:2) when i < j] => [(2, 2)]
[(i, j) in (1:2)^2 when i > j] => [(2, 1)]
minus(1, x) => -4
twice(4) + x => 13
below(100) => true
"""

FAULTS = """\
2^3^2 => 6 => cannot be chained
1:2:3:4 => 8 => two or three parts
1 + "a" => 5 => cannot combine a real and a string
1 && "a" => 8 => must be a boolean or a real
v[4] => 4 => out of range
v[0] => 4 => out of range
v[1.5] => 4 => whole number
x[1] => 4 => can be indexed
v(1) => 3 => square brackets
1 + xx => 7 => Did you mean 'x'?
lenght(v) => 3 => Did you mean 'length'?
max(1) => 3 => takes 2 arguments, not 1
twice(1, 2) => 3 => takes 1 argument, not 2
(real) "8.8 in a string" => 3 => cannot cast
(real) [1, 2] => 3 => cannot cast
'a' => 3 => double quotes
"a => 3 => Close the string
x % 2 => 5 => mod(a, b)
[i for i in 3] => 15 => runs over an array
[i for (i, j) in v] => 10 => cannot unpack
[1 when 2] => 4 => loop variable
"""


@pytest.mark.parametrize("case", VALUES.splitlines())
def test_value(folder, case):
    expression, expected = case.split(" => ")
    assert folder.expand(PRELUDE + "@{" + expression + "}").text == expected


@pytest.mark.parametrize("case", FAULTS.splitlines())
def test_fault(folder, case):
    expression, column, words = case.split(" => ")
    fault = folder.fault(PRELUDE + "@{" + expression + "}")
    assert fault.position[:3] == ("m.mod", 7, int(column))
    assert words in str(fault)


def test_fault_in_a_function_names_the_call(folder):
    fault = folder.fault(PRELUDE + '@{minus(1, "a")}')
    assert (fault.position.line, fault.notes[0].position.line) == (4, 7)
