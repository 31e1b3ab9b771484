import json

import numpy as np
import pytest
from against_dynare.cases import CASES, TESTMODELS, flat


@pytest.mark.parametrize("name", CASES)
def test_case(name, run):
    case = CASES[name]
    recorded = json.loads((TESTMODELS / "expected" / f"{name}.json").read_text())
    task = run(case.text).results.tasks[-1]
    for expression, ours in case.numbers.items():
        expected = np.array(recorded[expression])
        bound = case.tolerance * np.abs(expected).max()
        np.testing.assert_allclose(flat(ours(task)), expected, 0, bound, err_msg=expression)
