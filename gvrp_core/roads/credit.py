"""OpenStreetMap's licence asks for a credit wherever its streets, or distances along them, are passed on."""

AUTHOR = "OpenStreetMap contributors"
LICENCE_URL = "https://opendatacommons.org/licenses/odbl/1-0/"
CREDIT = f"Road data © {AUTHOR}, under the ODbL (openstreetmap.org/copyright)."
