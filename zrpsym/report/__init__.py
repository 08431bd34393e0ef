"""One set of results as a LaTeX document, an HTML page and notebooks."""
