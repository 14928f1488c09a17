PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE memory (key TEXT PRIMARY KEY, json TEXT NOT NULL);
INSERT INTO "memory" VALUES('fleet','[{"type": "truck", "preset": "rigid-7.5t", "count": 1, "capacity_kg": 2800.0, "kerb_kg": null, "fuel": "diesel", "empty_per_100km": 17.9, "full_per_100km": 21.0, "rated_speed_kmh": 55.0, "fixed_cost": 60.0, "cost_per_km": 0.16, "wage_per_h": 20.0, "speed_kmh": 55.0, "min_speed_kmh": null, "max_speed_kmh": null, "capacity_m3": null, "capacity_pallets": null, "depot": null, "returns": true, "shift_start": null, "shift_end": null, "max_duration_h": null, "max_stops": null, "range_km": null, "max_trips": 1, "reload_min": 0, "break_after_h": null, "break_min": null, "break_start": null, "break_end": null}]');
INSERT INTO "memory" VALUES('["orders", "a", "b"]','{"columns": {"weight_kg": "b"}, "units": {}}');
COMMIT;
