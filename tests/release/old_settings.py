"""The options that give the figures of releases 1.0 and 1.1, whatever today's defaults are."""

OLD_SETTINGS = {
    "fuel_model": "cmem",
    "country": "GB",
    "temperature": 20,
    "drivers_hours": "none",
    "detour": 1.3,
    "service_min": 0,
    "reload_min": 0,
}
