"""Trusted: proofs by cases, calculus and existence. docs/proofs.md says why they are sound."""
