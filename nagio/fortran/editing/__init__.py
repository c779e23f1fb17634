"""Between values and the text of records: formats, fields and list-directed data."""
