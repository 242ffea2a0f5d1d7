"""`demag serve`: the calculator and the tables in a browser."""

from pathlib import Path

import click

from demagcore.cli import options


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8001,
    show_default=True,
    help="0 takes any free port.",
)
@click.option(
    "--host", default="127.0.0.1", show_default=True, help="0.0.0.0 admits other machines."
)
@options.database_option
def command(port: int, host: str, database: Path | None) -> None:
    """Serve the calculator, the tables and SQL, read-only."""
    from demagcore.web import server

    datasette = server.make_datasette(database)
    with server.listen(host, port) as listener:
        click.echo(f"Serving {datasette.get_database().path} at {server.address_of(listener)}")
        click.echo("Stop it with Ctrl-C.")
        server.run(datasette, listener)
