"""Trusted: normal forms, signs and enclosures of elementary terms. docs/proofs.md says why they are sound."""
