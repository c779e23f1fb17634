"""Between values and the content of records: formats, list-directed text, and plain bytes."""
