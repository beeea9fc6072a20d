"""Where the command starts."""

import os
import sys

from goosesim import collector
from goosesim.shadowing import refuse_shadows, shadow


def main() -> None:
    if shadow():  # `python -m` looks in the working folder first, and the command does not
        sys.path.append(sys.path.pop(0))
    try:
        refuse_shadows()
    except ImportError as error:
        sys.stderr.write(f"error: {error}\n")
        sys.exit(2)
    # To find its plugins, pydantic would read the metadata of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    collector.own_process()
    with collector.paused(lasting=True):
        from goosesim import cli
    cli.main()


if __name__ == "__main__":
    main()
