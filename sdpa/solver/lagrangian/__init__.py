"""The augmented Lagrangian method, for bilinear inequalities and objectives that are not convex."""
