"""Text to data and back, through units only.

Reading runs down this chain, and one grammar serves the strict and the tolerant reader:

    source -> cursor -> parser -> header -> sparse or dense -> ordering -> reader

`forms` lists what people bend the format into, and a `policy` decides what each form gets.
`backend` is the scanner, which takes the plain lines fast and leaves the rest to the parser.
"""
