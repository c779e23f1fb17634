"""The inner problem: the augmented Lagrangian for fixed multipliers, and its minimisation."""
