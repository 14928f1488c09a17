"""Places an address without a server: from a map, a table of postcodes, or the towns."""
