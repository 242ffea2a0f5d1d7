"""The calculator: `form` reads the address, `answer` looks it up and `view` presents it."""
