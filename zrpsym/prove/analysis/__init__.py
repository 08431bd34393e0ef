"""A second attempt, for what the normal form and the rules for signs leave open."""
