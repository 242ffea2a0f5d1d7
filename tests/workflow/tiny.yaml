# The quick preset on a smaller grid.
job_seconds: 1000  # one job per family
presets:
  quick:
    prisms:
      a_over_b: [1, 2, 4]
      c_over_sqrt_ab: [0.5, 1, 2, 4]
    cylinders:
      length_over_diameter: [0.5, 1, 2, 4]
    tubes:
      length_over_diameter: [0.5, 1, 2, 4]
      inner_over_outer: [0.35, 0.5, 0.67, 0.8]
    chen2005:
      a_over_b: [1]
      c_over_sqrt_ab: [1, 2]
