"""`demag shielding`: a superconductor's shielding fraction from one measured value."""

from dataclasses import asdict
from typing import Any

import click

from demagcore.cli import options
from demagcore.cli.measured import echo_caveats, measured_arguments, measured_options
from demagcore.cli.output import echo_json
from demagcore.measurement.shielding import shielding_fraction


@click.command(context_settings=options.TAKES_SIZES)
@options.body_argument
@measured_options
@options.axis_option
@options.json_option
@options.database_option
def command(body: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """A superconductor's shielding fraction from one measured chi_ex.

    \b
    demag shielding prism 2 2 0.5 --chi-ex -3.1

    What papers call "4 pi chi" is SI: give it as --chi-ex.
    For a whole file, use demag correct --shielding.
    """
    sample = options.parse_body(body)
    found = shielding_fraction(sample, **measured_arguments(sample, given))
    if as_json:
        echo_json({**asdict(found), "units": "SI; a fraction of 1 is 100%"})
        return
    click.echo(f"shielding fraction = {found.fraction:.2%} +/- {found.fraction_error:.2%}")
    click.echo(f"definition: {found.definition}")
    click.echo(f"N_m = {found.n_m:.6g} (SI) at chi = -1; source: {found.source}")
    echo_caveats(found.status, given)
