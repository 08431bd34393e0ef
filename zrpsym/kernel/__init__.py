"""Decides statements exactly. Knows no physics and no LaTeX; docs/proofs.md says why it is sound."""
