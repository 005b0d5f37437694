"""Image files in and out.

`load` and `save` go between a file and a `Picture`, through one module in `formats` for each
format. Nothing here changes a setting of Pillow or of any other library.
"""
