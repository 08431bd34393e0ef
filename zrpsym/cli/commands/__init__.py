"""One module for each command, named after it, with a function `command`. Each imports lazily, so --help is quick."""
