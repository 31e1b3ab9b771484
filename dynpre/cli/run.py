"""`dynpre run model.mod`."""

import click

from dynpre.api import Source, run_source
from dynpre.cli.common import SET, SETTINGS, with_model
from dynpre.cli.terminal import Terminal


@click.command(context_settings=SETTINGS, no_args_is_help=True)
@with_model
@SET
@click.option("--no-graphs", is_flag=True, help="Draw nothing.")
@click.option("--report", is_flag=True, help="Write the model, tables and plots as one HTML page.")
@click.option("--seed", type=click.IntRange(0), metavar="N", help="Seed the random draws.")
@click.option("--stop-after", metavar="COMMAND", help="Stop after the first command of that name.")
def command(
    source: Source,
    terminal: Terminal,
    params: dict[str, float],
    no_graphs: bool,
    report: bool,
    seed: int | None,
    stop_after: str | None,
) -> None:
    """Compile MODEL if needed, run its commands in order, print tables and save the results.

    \b
    Examples:
      dynpre run rbc.mod
      dynpre run rbc.mod --set beta=0.98 --no-graphs
      dynpre run rbc.mod --report
      dynpre run rbc.mod --stop-after steady
    """
    if report:
        from dynpre.report import remove_report, write_report

        with source.target() as target:
            remove_report(target.out)
    context = run_source(source, terminal, params, stop_after, seed, graphs=not no_graphs)
    if report:
        terminal.show(f"The report is in {write_report(context)}")
