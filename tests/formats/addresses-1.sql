PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE addresses (address TEXT PRIMARY KEY, lat REAL, lon REAL, doubt TEXT NOT NULL, at REAL NOT NULL);
INSERT INTO "addresses" VALUES('1 rue haute paris',48.85,2.35,'only the street was found',1.79817912135134720802e+09);
COMMIT;
