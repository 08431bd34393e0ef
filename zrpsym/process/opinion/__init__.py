"""A process for the second opinion: its names as numbers and its operators as matrices, straight from the hops."""
