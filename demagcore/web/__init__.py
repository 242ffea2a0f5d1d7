"""The site: a Datasette plugin. `plugin` holds its hooks, and `server` runs it."""
