"""A page in the browser, for those who use no terminal. It leaves `new`, `check` and `run` to the command line."""
