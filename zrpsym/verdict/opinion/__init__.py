"""The second opinion: a statement as written, evaluated with mpmath at a few points.

It shares no code with what gives meaning and proves, so a fault there is unlikely to be a fault here too.
It can take a verdict away, and never gives one.
"""
