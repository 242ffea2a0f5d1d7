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
    validation:  # four nodes a factor of 2 apart test the machinery, not the accuracy
      look_up_limits: {n_m: 1.0e-2, n_f: 1.0e-1, complex_n_m: 1.0e-2}
      look_up_coverage: 0.5
      look_up_overstatement: 1000
