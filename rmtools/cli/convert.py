"""`rmtools convert`: a deck to its YAML twin, and back."""

import click

from rmtools.cli import terminal
from rmtools.cli.options import INPUTS, OUTPUT, QUIET, READING, RULES, SETTINGS, example, request_options
from rmtools.cli.request import Request
from rmtools.files.text import display_name


@click.command(epilog=example("rmtools convert example:sim3/system_a.deck --to yaml"))
@request_options(INPUTS, OUTPUT, SETTINGS, RULES, QUIET, *READING)
@click.option("--to", type=click.Choice(["yaml", "deck"]), help="The form to write; default the other one.")
def command(request: Request, to: str | None) -> None:
    """Turn a deck or an Open-PSA fault tree into YAML, or YAML into a deck.

    The YAML names its rules, so it gives the same bytes as the deck. What cards cannot hold is refused.
    """
    from rmtools.conversion import write_deck
    from rmtools.files.yaml_text import write_yaml

    status = terminal.Status()
    for path in request.inputs:
        with status.reporting(display_name(path)):
            loaded = request.load(path)
            if to == "yaml" or (to is None and (loaded.deck is not None or loaded.document.source.is_xml)):
                request.outputs.deliver(path, write_yaml(loaded.model.plain()), ".yaml")
                continue
            with loaded.document.locating():
                cards = write_deck(loaded.model)
            if getattr(loaded.model, "rules", None) == "corrected" and not request.quiet:
                cure = "a deck runs under legacy rules, so give it --rules corrected"
                terminal.warn(f"{display_name(path)}: the rules would change; {cure}")
            request.outputs.deliver(path, cards, ".deck")
    status.finish()
