"""What stands behind `handle_solve_lp_ipm` and `handle_solve_socp_ipm`."""
