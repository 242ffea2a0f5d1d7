"""`demag estimate`: bars whose cross-section is not solved."""

from dataclasses import asdict

import click

from demagcore.cli.options import TAKES_SIZES, body_argument, json_option, parse_sizes
from demagcore.cli.output import echo_json
from demagcore.errors import DemagError
from demagcore.formulas.estimates import Estimate, estimate_bar, estimate_polygonal_bar


@click.command("estimate", context_settings=TAKES_SIZES)
@body_argument
@json_option
def command(body: tuple[str, ...], as_json: bool) -> None:
    """Estimate N_f of a polygonal or any other bar, for mu >> 1.

    The field is along the length. The value is Sandomirsky's fit, not a solve.

    \b
    polygon SIDES SIDE LENGTH   a regular polygon: polygon 6 5 100
    bar AREA LENGTH             any cross-section; AREA in the square of LENGTH's unit
    """
    estimate = _estimate(body[0].lower(), parse_sizes(body[1:]))
    if as_json:
        echo_json({"estimate": True, **asdict(estimate), "units": "SI"})
        return
    click.echo(f"N_f = {estimate.n_f:.3g} (SI, along the length): an estimate")
    click.echo(f"equivalent length/diameter = {estimate.equivalent_length_over_diameter:.4g}")
    click.echo(f"source: {estimate.source}")
    click.echo(f"note: {estimate.note}")


def _estimate(shape: str, numbers: list[float]) -> Estimate:
    match shape, numbers:
        case "polygon", [sides, side, length]:
            if not sides.is_integer():
                raise DemagError(f"a polygon has a whole number of sides, not {sides:g}")
            return estimate_polygonal_bar(int(sides), side, length)
        case "bar", [area, length]:
            return estimate_bar(area, length)
    raise DemagError(
        "estimate takes `polygon SIDES SIDE LENGTH` or `bar AREA LENGTH`; "
        "for a prism, ellipsoid, cylinder or tube use `demag factors`"
    )
