"""Text to data and back, through units only.

Reading runs from `text` (bytes to tokens) through `grammar` (kinds of line) to `problems` or
`solutions`. One grammar serves the strict and the tolerant reader: `forms` lists what people bend
the format into, and a `policy` decides what each form gets.
"""
