# Opening a real RDB or AOF file.
