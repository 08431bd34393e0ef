"""From hopping rules to recursions and eigenvectors, for any model."""
