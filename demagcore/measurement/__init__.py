"""From a magnetometer's file to the material's own susceptibility or M(H) curve.

readers -> Measurement -> pipeline (correction, loops, shielding) -> output and plot.
"""
