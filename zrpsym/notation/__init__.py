"""Text to expressions and back: the formula reader, the writers, and manuscripts."""
