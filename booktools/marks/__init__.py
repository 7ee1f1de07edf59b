"""Take in what students have handed in, and mark it with nbgrader."""
