"""The one way from a template to text."""

from functools import cache
from pathlib import Path

import jinja2

from dynpre.compiler.build import GENERATED_MARK

PACKAGE = Path(__file__).parents[2]


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(PACKAGE / "templates"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
        optimized=False,
    )


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(mark=GENERATED_MARK, **values)
