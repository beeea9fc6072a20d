"""Where the command starts."""

from goosesim import collector


def main() -> None:
    collector.own_process()
    with collector.paused(lasting=True):
        from goosesim import cli
    cli.main()


if __name__ == "__main__":
    main()
