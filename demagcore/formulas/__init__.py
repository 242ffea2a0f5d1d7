"""Closed forms, and the classic formulas of Osborn, Stoner, Warmuth and Sandomirsky."""
