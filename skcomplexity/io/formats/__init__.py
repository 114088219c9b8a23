"""One file a device or container. `_table_of_formats` lists them."""
