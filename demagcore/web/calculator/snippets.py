"""The calculator's query as Python, a command and SQL. They hold parsed numbers, no typed text."""

import math

from demagcore.web.answers import typed
from demagcore.web.calculator.form import Form
from demagcore.web.queries import select_list

_IN_SI = {"si": "{}", "cgs": "4 * math.pi * ({})", "mu": "{} - 1"}


def python(form: Form) -> str:
    number = "math.inf" if form.number == math.inf else typed(form.number)
    chi = _IN_SI[form.quantity.convention].format(number)
    lines = ["import math"] * ("math." in chi) + ["import demagcore as dc", ""]
    lines.append(f"body = dc.{form.shape.capitalize()}({', '.join(_sizes(form))})")
    if form.quantity.is_measured:
        lines.append(f'r = dc.correct_susceptibility(body, chi_ex={chi}, axis="{form.axis}")')
        chi = "r.chi"
    lines.append(f'f = dc.factors(body, chi={chi}, axis="{form.axis}")')
    lines.append(f"print({'r.chi, ' * form.quantity.is_measured}f.n_m, f.n_f)")
    return "\n".join(lines)


def command(form: Form) -> str:
    name = "intrinsic" if form.quantity.is_measured else "factors"
    option = f"--{form.given.replace('_', '-')} {typed(form.number)}"
    return f"demag {name} {form.shape} {' '.join(_sizes(form))} {option} --axis {form.axis}"


def sql(form: Form, chi: complex) -> str:
    """At the material's SI `chi`, since SQL has no function for the correction."""
    literal = f"'{typed(chi)}'" if chi.imag or chi == math.inf else typed(chi)
    arguments = ", ".join([*_sizes(form), literal, f"'{form.axis}'"])
    return "select\n" + select_list(form.shape, arguments, imaginary=bool(chi.imag))


def _sizes(form: Form) -> list[str]:
    assert form.body
    return [typed(size) for size in form.body.sizes]
