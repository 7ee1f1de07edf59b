"""Set the exercises as work to be marked, in a course folder for nbgrader."""
