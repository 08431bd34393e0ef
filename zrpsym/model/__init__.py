"""The zero-range process: its rules, the solution that follows from them, and the table of named quantities."""
