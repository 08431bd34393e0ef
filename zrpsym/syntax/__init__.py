"""Text to terms and back, in plain text and LaTeX."""
