"""The command line. Each command is a module with `run(arguments)`, imported only when used."""
