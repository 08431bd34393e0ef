"""Claims: their kinds, the files that hold them, judging them, and the record of the result."""
