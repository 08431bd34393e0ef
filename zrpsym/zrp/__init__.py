"""The paper's chain: its cases and names, its operators, and macroscopic fluctuation theory."""
