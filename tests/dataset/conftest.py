from validation.small_build import small  # noqa: F401
