"""Where the command starts."""

import gc


def main() -> None:
    # What the imports make lives to the end, so the collector would visit it all for nothing.
    gc.disable()
    from goosesim import cli

    gc.freeze()
    gc.enable()
    cli.main()


if __name__ == "__main__":
    main()
