"""OpenStreetMap extracts: getting and keeping them, and finding the roads in them with OSRM, in this process."""
