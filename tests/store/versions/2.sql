-- A database as schema version 2 wrote it. Never edit it: later versions must go on opening it.
PRAGMA application_id = 1297040468;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE browsers (
    id TEXT PRIMARY KEY,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    opened_at REAL NOT NULL
);
INSERT INTO "browsers" VALUES('planner',1,1.79784401598159313201e+09);
CREATE TABLE day_values (
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (day, key)
);
INSERT INTO "day_values" VALUES(1,'search','{"seconds": 5}');
CREATE TABLE days (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    snapshot TEXT NOT NULL REFERENCES snapshots,
    plan INTEGER REFERENCES plans ON DELETE SET NULL,
    revision INTEGER NOT NULL DEFAULT 1,
    erasures INTEGER NOT NULL DEFAULT 0,
    changed_at REAL NOT NULL
);
INSERT INTO "days" VALUES(1,'6316b31e171b212cfd516241b5f95b958ff19f87df2b401fd39f8e3d3ed585a5',1,2,0,1.79784401603401923185e+09);
INSERT INTO "days" VALUES(2,'67ac117bc92557936464d53dcb0faba3eddae09a1dcb1b4826a09469300c8065',NULL,1,0,1.79805740567506194111e+09);
CREATE TABLE edits (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    browser TEXT NOT NULL,
    snapshot_before TEXT NOT NULL REFERENCES snapshots,
    snapshot_after TEXT NOT NULL REFERENCES snapshots,
    plan_before INTEGER REFERENCES plans ON DELETE SET NULL,
    plan_after INTEGER REFERENCES plans ON DELETE CASCADE
);
INSERT INTO "edits" VALUES(1,1,'planner','9c41353503e11a7d23b0c6ad587124228121e8f75bafb7514c368ff496251c9b','9c41353503e11a7d23b0c6ad587124228121e8f75bafb7514c368ff496251c9b',NULL,1);
INSERT INTO "edits" VALUES(2,1,'planner','9c41353503e11a7d23b0c6ad587124228121e8f75bafb7514c368ff496251c9b','6316b31e171b212cfd516241b5f95b958ff19f87df2b401fd39f8e3d3ed585a5',1,NULL);
CREATE TABLE matrices (
    digest TEXT PRIMARY KEY,
    places TEXT NOT NULL,
    minutes BLOB NOT NULL
, in_ticks INTEGER NOT NULL DEFAULT 0);
INSERT INTO "matrices" VALUES('023b625843be6245682e94472ee181f4979f8e937af6fd389b935ade41d2ec4e','[["depot", "D", 36.8, 10.1], ["hospital", "H1", 36.8, 10.1], ["patient", "P1", 36.8, 10.11], ["patient", "P2", 36.8, 10.12], ["patient", "P3", 36.8, 10.129999999999999]]',X'00000000000000000000000000000000000000000000144000000000000024400000000000002E4000000000000000000000000000000000000000000000144000000000000024400000000000002E4000000000000014400000000000001440000000000000000000000000000014400000000000002440000000000000244000000000000024400000000000001440000000000000000000000000000014400000000000002E400000000000002E40000000000000244000000000000014400000000000000000',0);
INSERT INTO "matrices" VALUES('4b352fc4d7409d96bb4980b8ec221a85e51fb0b412ab852cd882a18e1100371f','[["depot", "D", 36.8, 10.1], ["hospital", "H1", 36.8, 10.1], ["patient", "P1", 36.8, 10.11], ["patient", "P2", 36.8, 10.12], ["patient", "P3", 36.8, 10.129999999999999]]',X'0000FFFF020003000400050006000700080009000A000B000C000D000E000F00100011001200130014001500160017001800',1);
CREATE TABLE office_values (
    key TEXT PRIMARY KEY,
    value TEXT NOT NULL
);
INSERT INTO "office_values" VALUES('street_tiles','false');
CREATE TABLE plans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    snapshot TEXT NOT NULL REFERENCES snapshots,
    name TEXT NOT NULL DEFAULT '',
    made_at REAL NOT NULL,
    version TEXT NOT NULL,
    settings TEXT,
    bound REAL,
    plan TEXT NOT NULL
);
INSERT INTO "plans" VALUES(1,1,'9c41353503e11a7d23b0c6ad587124228121e8f75bafb7514c368ff496251c9b','',1.79784401600270032882e+09,'0.1.0','{"algorithm": "ma-plus", "seconds": 5, "generations": null, "seed": 7, "threads": 2, "bound_seconds": 0.0, "parameters": {}}',60.0,'{"format":"modtop-plan","version":1,"score":30.0,"total_min":20.0,"bound":null,"search_seconds":0.0,"algorithm":"","travel_source":"matrix","routes":[{"ambulance":"D-1","depot":"D","hospital":"H1","patients":["P1","P2"],"duration_min":20.0}],"unvisited":[{"patient":"P3","reason":"room_left"}],"musts_unmet":[]}');
CREATE TABLE snapshots (
    digest TEXT PRIMARY KEY,
    matrix TEXT REFERENCES matrices,
    name TEXT NOT NULL,
    patients INTEGER NOT NULL,
    scenario TEXT NOT NULL
);
INSERT INTO "snapshots" VALUES('9c41353503e11a7d23b0c6ad587124228121e8f75bafb7514c368ff496251c9b','023b625843be6245682e94472ee181f4979f8e937af6fd389b935ade41d2ec4e','Lundi',3,'{"name":"Lundi","tmax_min":60.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","name":"Synthetic زينب","lat":36.8,"lon":10.11,"score":10.0,"service_min":0.0},{"id":"P2","lat":36.8,"lon":10.12,"score":20.0,"service_min":0.0},{"id":"P3","lat":36.8,"lon":10.129999999999999,"score":30.0,"service_min":0.0}]}');
INSERT INTO "snapshots" VALUES('6316b31e171b212cfd516241b5f95b958ff19f87df2b401fd39f8e3d3ed585a5','023b625843be6245682e94472ee181f4979f8e937af6fd389b935ade41d2ec4e','Lundi',3,'{"name":"Lundi","tmax_min":90.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","name":"Synthetic زينب","lat":36.8,"lon":10.11,"score":10.0,"service_min":0.0},{"id":"P2","lat":36.8,"lon":10.12,"score":20.0,"service_min":0.0},{"id":"P3","lat":36.8,"lon":10.129999999999999,"score":30.0,"service_min":0.0}]}');
INSERT INTO "snapshots" VALUES('67ac117bc92557936464d53dcb0faba3eddae09a1dcb1b4826a09469300c8065','4b352fc4d7409d96bb4980b8ec221a85e51fb0b412ab852cd882a18e1100371f','Mardi',3,'{"name":"Mardi","tmax_min":60.0,"travel":{"source":"osm","origin":"city.osm.pbf #0123456789abcdef","speed_kmh":43.0,"local_min":3.6,"local_km":0.4,"traffic":1.3,"rough_min":{"street":0.4,"neighbourhood":1.3,"delegation":2.2}},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.11,"score":10.0,"service_min":0.0},{"id":"P2","lat":36.8,"lon":10.12,"score":20.0,"service_min":0.0},{"id":"P3","lat":36.8,"lon":10.129999999999999,"score":30.0,"service_min":0.0}]}');
CREATE INDEX plans_of_day ON plans (day);
CREATE INDEX edits_of_day ON edits (day, browser);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('days',2);
INSERT INTO "sqlite_sequence" VALUES('plans',1);
INSERT INTO "sqlite_sequence" VALUES('edits',2);
COMMIT;
