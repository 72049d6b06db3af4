-- Two days with visits ticked off, as schema version 2 wrote them. Never edit it: later versions must go on opening it.
PRAGMA application_id = 1297040468;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE browsers (
    id TEXT PRIMARY KEY,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    opened_at REAL NOT NULL
);
CREATE TABLE day_values (
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (day, key)
);
CREATE TABLE days (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    snapshot TEXT NOT NULL REFERENCES snapshots,
    plan INTEGER REFERENCES plans ON DELETE SET NULL,
    revision INTEGER NOT NULL DEFAULT 1,
    erasures INTEGER NOT NULL DEFAULT 0,
    changed_at REAL NOT NULL
);
INSERT INTO "days" VALUES(1,'799f3c0667fdcacec45a93648739f2a61806a1dc56dbdca6e5c257f1afa89785',1,4,0,1.79815633210244536395e+09);
INSERT INTO "days" VALUES(2,'8209f16bc936e5a2f5385031e548d955c907301cda8adf6d43d4d2b52471bac7',2,4,0,1798156332.12541);
CREATE TABLE edits (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    browser TEXT NOT NULL,
    snapshot_before TEXT NOT NULL REFERENCES snapshots,
    snapshot_after TEXT NOT NULL REFERENCES snapshots,
    plan_before INTEGER REFERENCES plans ON DELETE SET NULL,
    plan_after INTEGER REFERENCES plans ON DELETE CASCADE
);
INSERT INTO "edits" VALUES(1,1,'planner','9b6d4027687c82e80db836299fb2d3e3cc79625732b8460123645f27f48d832e','6e20e1c8a4179f913e030babe6b88c49f709dc617bac5fd31f88f08ae2abe384',1,NULL);
INSERT INTO "edits" VALUES(2,1,'planner','6e20e1c8a4179f913e030babe6b88c49f709dc617bac5fd31f88f08ae2abe384','b8186ebc0be118945581ff1edc47b272b0f97841eeb90b00f370608d36cc8d11',1,NULL);
INSERT INTO "edits" VALUES(3,1,'planner','b8186ebc0be118945581ff1edc47b272b0f97841eeb90b00f370608d36cc8d11','799f3c0667fdcacec45a93648739f2a61806a1dc56dbdca6e5c257f1afa89785',1,NULL);
INSERT INTO "edits" VALUES(4,2,'planner','3e7f0fcdb3d4b0f82ba1c4fa7a140842f2d4b38df2e40def91fb1ac1b051181e','8ebab1e6b81cd5d6c79cff182f7403b9c9216ec2550830f7c1b33bfe870fbe60',2,NULL);
INSERT INTO "edits" VALUES(5,2,'planner','8ebab1e6b81cd5d6c79cff182f7403b9c9216ec2550830f7c1b33bfe870fbe60','02bc797c8d16b803a0ec0d3567d10ef3091098cd4d67fddcbac36a882808beeb',2,NULL);
INSERT INTO "edits" VALUES(6,2,'planner','02bc797c8d16b803a0ec0d3567d10ef3091098cd4d67fddcbac36a882808beeb','8209f16bc936e5a2f5385031e548d955c907301cda8adf6d43d4d2b52471bac7',2,NULL);
CREATE TABLE matrices (
    digest TEXT PRIMARY KEY,
    places TEXT NOT NULL,
    minutes BLOB NOT NULL
, in_ticks INTEGER NOT NULL DEFAULT 0);
INSERT INTO "matrices" VALUES('0cd574b33ea0bb2a9cb51e9cb9da1822f3cac7e88b055d63a84eb6f3c0f239d9','[["depot", "D", 36.8, 10.1], ["hospital", "H1", 36.8, 10.1], ["patient", "P1", 36.8, 10.12], ["patient", "P2", 36.8, 10.139999999999999], ["patient", "P3", 36.8, 10.16], ["patient", "P4", 36.8, 10.18]]',X'00000000000000000000000000000000000000000000244000000000000034400000000000003E40000000000000444000000000000000000000000000000000000000000000244000000000000034400000000000003E400000000000004440000000000000244000000000000024400000000000000000000000000000244000000000000034400000000000003E400000000000003440000000000000344000000000000024400000000000000000000000000000244000000000000034400000000000003E400000000000003E400000000000003440000000000000244000000000000000000000000000002440000000000000444000000000000044400000000000003E40000000000000344000000000000024400000000000000000',0);
CREATE TABLE office_values (
    key TEXT PRIMARY KEY,
    value TEXT NOT NULL
);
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
INSERT INTO "plans" VALUES(1,1,'9b6d4027687c82e80db836299fb2d3e3cc79625732b8460123645f27f48d832e','',1.79815633208480906484e+09,'0.1.0',NULL,20.0,'{"format":"modtop-plan","version":1,"score":20.0,"total_min":120.0,"bound":null,"search_seconds":0.0,"algorithm":"","travel_source":"matrix","routes":[{"ambulance":"D-1","depot":"D","hospital":"H1","patients":["P1","P2","P3","P4"],"duration_min":120.0,"trip":1,"visits_at_min":[490.0,510.0,530.0,550.0],"handover_at_min":600.0,"break_at_min":null,"on_time":1.0}],"unvisited":[],"musts_unmet":[]}');
INSERT INTO "plans" VALUES(2,2,'3e7f0fcdb3d4b0f82ba1c4fa7a140842f2d4b38df2e40def91fb1ac1b051181e','',1.79815633211137080194e+09,'0.1.0',NULL,20.0,'{"format":"modtop-plan","version":1,"score":20.0,"total_min":160.0,"bound":null,"search_seconds":0.0,"algorithm":"","travel_source":"matrix","routes":[{"ambulance":"D-1","depot":"D","hospital":"H1","patients":["P1","P2"],"duration_min":60.0,"trip":1,"visits_at_min":[490.0,510.0],"handover_at_min":540.0,"break_at_min":null,"on_time":1.0},{"ambulance":"D-1","depot":"D","hospital":"H1","patients":["P3","P4"],"duration_min":100.0,"trip":2,"visits_at_min":[570.0,590.0],"handover_at_min":640.0,"break_at_min":null,"on_time":1.0}],"unvisited":[],"musts_unmet":[]}');
CREATE TABLE snapshots (
    digest TEXT PRIMARY KEY,
    matrix TEXT REFERENCES matrices,
    name TEXT NOT NULL,
    patients INTEGER NOT NULL,
    scenario TEXT NOT NULL
);
INSERT INTO "snapshots" VALUES('9b6d4027687c82e80db836299fb2d3e3cc79625732b8460123645f27f48d832e','0cd574b33ea0bb2a9cb51e9cb9da1822f3cac7e88b055d63a84eb6f3c0f239d9','Synthetic, plain',4,'{"name":"Synthetic, plain","tmax_min":300.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.12,"score":5.0},{"id":"P2","lat":36.8,"lon":10.139999999999999,"score":5.0},{"id":"P3","lat":36.8,"lon":10.16,"score":5.0},{"id":"P4","lat":36.8,"lon":10.18,"score":5.0}]}');
INSERT INTO "snapshots" VALUES('6e20e1c8a4179f913e030babe6b88c49f709dc617bac5fd31f88f08ae2abe384','0cd574b33ea0bb2a9cb51e9cb9da1822f3cac7e88b055d63a84eb6f3c0f239d9','Synthetic, plain',4,'{"name":"Synthetic, plain","tmax_min":300.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.12,"score":5.0},{"id":"P2","lat":36.8,"lon":10.139999999999999,"score":5.0},{"id":"P3","lat":36.8,"lon":10.16,"score":5.0},{"id":"P4","lat":36.8,"lon":10.18,"score":5.0}],"crews":[{"ambulance":"D-1","done":["P1"],"at":"P1","used_min":20.0}]}');
INSERT INTO "snapshots" VALUES('b8186ebc0be118945581ff1edc47b272b0f97841eeb90b00f370608d36cc8d11','0cd574b33ea0bb2a9cb51e9cb9da1822f3cac7e88b055d63a84eb6f3c0f239d9','Synthetic, plain',4,'{"name":"Synthetic, plain","tmax_min":300.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.12,"score":5.0},{"id":"P2","lat":36.8,"lon":10.139999999999999,"score":5.0,"absent":true},{"id":"P3","lat":36.8,"lon":10.16,"score":5.0},{"id":"P4","lat":36.8,"lon":10.18,"score":5.0}],"crews":[{"ambulance":"D-1","done":["P1"],"at":"P2","used_min":30.0}]}');
INSERT INTO "snapshots" VALUES('799f3c0667fdcacec45a93648739f2a61806a1dc56dbdca6e5c257f1afa89785','0cd574b33ea0bb2a9cb51e9cb9da1822f3cac7e88b055d63a84eb6f3c0f239d9','Synthetic, plain',4,'{"name":"Synthetic, plain","tmax_min":300.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.12,"score":5.0},{"id":"P2","lat":36.8,"lon":10.139999999999999,"score":5.0,"absent":true},{"id":"P3","lat":36.8,"lon":10.16,"score":5.0},{"id":"P4","lat":36.8,"lon":10.18,"score":5.0}],"crews":[{"ambulance":"D-1","done":["P1","P3"],"at":"P3","used_min":50.0}]}');
INSERT INTO "snapshots" VALUES('3e7f0fcdb3d4b0f82ba1c4fa7a140842f2d4b38df2e40def91fb1ac1b051181e','0cd574b33ea0bb2a9cb51e9cb9da1822f3cac7e88b055d63a84eb6f3c0f239d9','Synthetic, two trips',4,'{"name":"Synthetic, two trips","tmax_min":300.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.12,"score":5.0},{"id":"P2","lat":36.8,"lon":10.139999999999999,"score":5.0},{"id":"P3","lat":36.8,"lon":10.16,"score":5.0},{"id":"P4","lat":36.8,"lon":10.18,"score":5.0}],"max_trips":2}');
INSERT INTO "snapshots" VALUES('8ebab1e6b81cd5d6c79cff182f7403b9c9216ec2550830f7c1b33bfe870fbe60','0cd574b33ea0bb2a9cb51e9cb9da1822f3cac7e88b055d63a84eb6f3c0f239d9','Synthetic, two trips',4,'{"name":"Synthetic, two trips","tmax_min":300.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.12,"score":5.0},{"id":"P2","lat":36.8,"lon":10.139999999999999,"score":5.0},{"id":"P3","lat":36.8,"lon":10.16,"score":5.0},{"id":"P4","lat":36.8,"lon":10.18,"score":5.0}],"crews":[{"ambulance":"D-1","done":["P1"],"at":"P1","used_min":20.0,"done_at_min":[490.0]}],"max_trips":2}');
INSERT INTO "snapshots" VALUES('02bc797c8d16b803a0ec0d3567d10ef3091098cd4d67fddcbac36a882808beeb','0cd574b33ea0bb2a9cb51e9cb9da1822f3cac7e88b055d63a84eb6f3c0f239d9','Synthetic, two trips',4,'{"name":"Synthetic, two trips","tmax_min":300.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.12,"score":5.0},{"id":"P2","lat":36.8,"lon":10.139999999999999,"score":5.0,"absent":true},{"id":"P3","lat":36.8,"lon":10.16,"score":5.0},{"id":"P4","lat":36.8,"lon":10.18,"score":5.0}],"crews":[{"ambulance":"D-1","done":["P1"],"at":"P2","used_min":30.0,"done_at_min":[490.0]}],"max_trips":2}');
INSERT INTO "snapshots" VALUES('8209f16bc936e5a2f5385031e548d955c907301cda8adf6d43d4d2b52471bac7','0cd574b33ea0bb2a9cb51e9cb9da1822f3cac7e88b055d63a84eb6f3c0f239d9','Synthetic, two trips',4,'{"name":"Synthetic, two trips","tmax_min":300.0,"travel":{"source":"matrix"},"depots":[{"id":"D","lat":36.8,"lon":10.1,"ambulances":1}],"hospitals":[{"id":"H1","lat":36.8,"lon":10.1,"capacity":10}],"patients":[{"id":"P1","lat":36.8,"lon":10.12,"score":5.0},{"id":"P2","lat":36.8,"lon":10.139999999999999,"score":5.0,"absent":true},{"id":"P3","lat":36.8,"lon":10.16,"score":5.0},{"id":"P4","lat":36.8,"lon":10.18,"score":5.0}],"crews":[{"ambulance":"D-1","done":["P1","P3"],"at":"P3","used_min":100.0,"done_at_min":[490.0,570.0],"handovers":[{"after":"P1","hospital":"H1","at_min":540.0}]}],"max_trips":2}');
CREATE INDEX plans_of_day ON plans (day);
CREATE INDEX edits_of_day ON edits (day, browser);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('days',2);
INSERT INTO "sqlite_sequence" VALUES('plans',2);
INSERT INTO "sqlite_sequence" VALUES('edits',6);
COMMIT;
