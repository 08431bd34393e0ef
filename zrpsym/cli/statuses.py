"""The exit statuses that are no verdict."""

BAD_INPUT_OR_OUTPUT, FAULT, INTERRUPTED = 2, 4, 130
