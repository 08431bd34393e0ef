"""Argument handling and terminal output, and nothing else."""
