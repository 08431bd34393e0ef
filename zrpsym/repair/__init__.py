"""The search for the nearest true formula to a refuted one."""
