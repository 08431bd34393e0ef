"""The chain for the second opinion. It takes the hops and the cases as data, and nothing of the solved model."""
