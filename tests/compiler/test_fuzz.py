"""A mutated model compiles to code that loads, or gets a diagnostic. Anything else is a bug."""

import os
import random
import re
from pathlib import Path

import pytest

import dynpre
from dynpre.compiler.build import Target
from dynpre.compiler.options import Options

MODELS = sorted((Path(__file__).parents[2] / "testmodels").glob("*.mod"))
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "60"))
SPLINTERS = [
    *";()[],=^-'\"$#%}:.|\\\0\né−⟂0",
    *"// /* */ ... @{ @#endif 1e999 (+2) (-3)".split(),
    *"""end; model; var varexo parameters shocks; if for end verbatim; steady_state( diff( inf
    EXPECTATION(-1)( [static] [dynamic] var(log) predetermined_variables var_remove ramsey_model;
    model_remove('1'); change_type(varexo) load options_.irf= x(end)= max( f( |e periods""".split(),
]


def mutated(text, generator):
    pieces = re.findall(r"\w+|\s+|.", text)
    for _ in range(generator.randint(1, 3)):
        at = generator.randrange(len(pieces))
        pieces[at : at + generator.choice([0, 1, 1, 5])] = generator.choice(
            [[], [generator.choice(SPLINTERS), " "], [generator.choice(pieces)]]
        )
    return "".join(pieces)


@pytest.mark.parametrize("model", MODELS, ids=lambda path: path.stem)
def test_mutations(model, write):
    generator, text, refused = random.Random(model.stem), model.read_text(encoding="utf-8"), 0
    for _ in range(ROUNDS):
        try:
            build = Target(write(mutated(text, generator)), Options()).compile(lambda _: None)
        except dynpre.InputError as error:
            refused += 1
            assert error.diagnostics[0].position
        else:
            for name, source in build.files.items():
                if name.endswith(".py"):
                    compile(source, name, "exec")
    assert 0 < refused < ROUNDS
