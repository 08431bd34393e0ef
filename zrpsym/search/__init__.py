"""Untrusted: guesses closed forms and points. A fault here can lose a verdict, and cannot add one."""
