"""What stands behind `handle_solve_pennon`."""
