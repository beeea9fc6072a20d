"""Controllers, written as machines. A scenario names them by `type`."""
