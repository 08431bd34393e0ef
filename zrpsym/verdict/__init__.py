"""The gate, the second opinion, the record of a result, and the budget."""
