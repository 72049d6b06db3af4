-- A database as schema version 3 wrote it. Never edit it: later versions must go on opening it.
PRAGMA application_id = 1297040468;
PRAGMA user_version = 3;
BEGIN TRANSACTION;
CREATE TABLE browsers (
    id TEXT PRIMARY KEY,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    opened_at REAL NOT NULL
);
INSERT INTO "browsers" VALUES('planner',1,1.79784401598159313201e+09);
CREATE TABLE crew_links (
    name TEXT PRIMARY KEY,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    ambulance TEXT NOT NULL,
    date TEXT NOT NULL,
    withdrawn INTEGER NOT NULL,
    known_plan INTEGER REFERENCES plans ON DELETE SET NULL,
    seen_at REAL,
    UNIQUE (day, ambulance)
);
INSERT INTO "crew_links" VALUES('85e81e91e31b22d7',3,'D-1','2026-03-04',0,3,NULL);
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
INSERT INTO "days" VALUES(3,'9253049729478b50111bc801edf1499175a26906a903012f66760f91330b5741',3,2,0,1.79815633096167087554e+09);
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
INSERT INTO "edits" VALUES(3,3,'','899fc0f1604b7b9775af811b26d2e54fc1bc29728996117666364d11319fd0d6','9253049729478b50111bc801edf1499175a26906a903012f66760f91330b5741',2,3);
INSERT INTO "edits" VALUES(4,3,'planner','9253049729478b50111bc801edf1499175a26906a903012f66760f91330b5741','9253049729478b50111bc801edf1499175a26906a903012f66760f91330b5741',3,NULL);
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
, follows INTEGER REFERENCES plans ON DELETE SET NULL);
INSERT INTO "plans" VALUES(1,1,'9c41353503e11a7d23b0c6ad587124228121e8f75bafb7514c368ff496251c9b','',1.79784401600270032882e+09,'0.1.0','{"algorithm": "ma-plus", "seconds": 5, "generations": null, "seed": 7, "threads": 2, "bound_seconds": 0.0, "parameters": {}}',60.0,'{"format":"modtop-plan","version":1,"score":30.0,"total_min":20.0,"bound":null,"search_seconds":0.0,"algorithm":"","travel_source":"matrix","routes":[{"ambulance":"D-1","depot":"D","hospital":"H1","patients":["P1","P2"],"duration_min":20.0}],"unvisited":[{"patient":"P3","reason":"room_left"}],"musts_unmet":[]}',NULL);
INSERT INTO "plans" VALUES(2,3,'899fc0f1604b7b9775af811b26d2e54fc1bc29728996117666364d11319fd0d6','',1.79815633094499301904e+09,'0.1.0',NULL,NULL,'{"format":"modtop-plan","version":1,"score":60.0,"total_min":30.0,"bound":null,"search_seconds":0.0,"algorithm":"","travel_source":"matrix","routes":[{"ambulance":"D-1","depot":"D","hospital":"H1","patients":["P1","P2","P3"],"duration_min":30.0,"trip":1,"visits_at_min":[485.0,490.0,495.0],"handover_at_min":510.0,"break_at_min":null,"on_time":1.0}],"unvisited":[],"musts_unmet":[]}',NULL);
INSERT INTO "plans" VALUES(3,3,'9253049729478b50111bc801edf1499175a26906a903012f66760f91330b5741','',1.79815633095771813397e+09,'0.1.0',NULL,NULL,'{"format":"modtop-plan","version":1,"score":60.0,"total_min":31.5,"bound":null,"search_seconds":0.0,"algorithm":"","travel_source":"matrix","routes":[{"ambulance":"D-1","depot":"D","hospital":"H1","patients":["P1","P2","P3"],"duration_min":31.5,"trip":1,"visits_at_min":[486.5,491.5,496.5],"handover_at_min":511.5,"break_at_min":null,"on_time":1.0}],"unvisited":[],"musts_unmet":[]}',2);
CREATE TABLE reports (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    step INTEGER REFERENCES edits ON DELETE SET NULL,
    id TEXT NOT NULL,
    ambulance TEXT NOT NULL,
    outcome TEXT NOT NULL,
    at REAL NOT NULL,
    patient TEXT,
    hospital TEXT,
    source TEXT NOT NULL,
    corrected_at REAL,
    UNIQUE (day, ambulance, id)
);
INSERT INTO "reports" VALUES(1,3,NULL,'a','D-1','done',486.5,'P1',NULL,'crew',NULL);
INSERT INTO "reports" VALUES(2,3,4,'81c7069a7b83a249','D-1','refused',493.0,'P2',NULL,'planner',NULL);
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
INSERT INTO "snapshots" VALUES('899fc0f1604b7b9775af811b26d2e54fc1bc29728996117666364d11319fd0d6','023b625843be6245682e94472ee181f4979f8e937af6fd389b935ade41d2ec4e','Mercredi',3,'{"name":"Mercredi","tmax_min":60.0,"date":"2026-03-04","travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.11,"score":10.0,"service_min":0.0},{"id":"P2","lat":36.8,"lon":10.12,"score":20.0,"service_min":0.0},{"id":"P3","lat":36.8,"lon":10.129999999999999,"score":30.0,"service_min":0.0}]}');
INSERT INTO "snapshots" VALUES('9253049729478b50111bc801edf1499175a26906a903012f66760f91330b5741','023b625843be6245682e94472ee181f4979f8e937af6fd389b935ade41d2ec4e','Mercredi',3,'{"name":"Mercredi","tmax_min":60.0,"date":"2026-03-04","travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.11,"score":10.0,"service_min":0.0},{"id":"P2","lat":36.8,"lon":10.12,"score":20.0,"service_min":0.0},{"id":"P3","lat":36.8,"lon":10.129999999999999,"score":30.0,"service_min":0.0}],"crews":[{"ambulance":"D-1","done":["P1"],"at":"P1","used_min":6.5,"done_at_min":[486.5]}],"log":[{"ambulance":"D-1","outcome":"done","at":486.5,"patient":"P1","id":"a"}]}');
CREATE INDEX plans_of_day ON plans (day);
CREATE INDEX edits_of_day ON edits (day, browser);
CREATE INDEX reports_of_step ON reports (step);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('days',3);
INSERT INTO "sqlite_sequence" VALUES('plans',3);
INSERT INTO "sqlite_sequence" VALUES('edits',4);
INSERT INTO "sqlite_sequence" VALUES('reports',2);
COMMIT;
