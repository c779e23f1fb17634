"""The adapters for HiGHS and Clarabel. Each loads its library when it is itself imported."""
