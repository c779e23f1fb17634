"""Solution files, in CSDP's layout and in SDPA's."""
