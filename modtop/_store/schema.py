"""The database's tables. A file's version is the number of migrations that it has had.

To change the schema, append a migration, and add a database of the new version to tests/store/versions.
"""

APPLICATION_ID = 0x4D4F4454  # "MODT"

_VERSION_1 = """
CREATE TABLE matrices (
    digest TEXT PRIMARY KEY,
    places TEXT NOT NULL,
    minutes BLOB NOT NULL
);
CREATE TABLE snapshots (
    digest TEXT PRIMARY KEY,
    matrix TEXT REFERENCES matrices,
    name TEXT NOT NULL,
    patients INTEGER NOT NULL,
    scenario TEXT NOT NULL
);
CREATE TABLE days (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    snapshot TEXT NOT NULL REFERENCES snapshots,
    plan INTEGER REFERENCES plans ON DELETE SET NULL,
    revision INTEGER NOT NULL DEFAULT 1,
    erasures INTEGER NOT NULL DEFAULT 0,
    changed_at REAL NOT NULL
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
CREATE INDEX plans_of_day ON plans (day);
CREATE TABLE edits (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    browser TEXT NOT NULL,
    snapshot_before TEXT NOT NULL REFERENCES snapshots,
    snapshot_after TEXT NOT NULL REFERENCES snapshots,
    plan_before INTEGER REFERENCES plans ON DELETE SET NULL,
    plan_after INTEGER REFERENCES plans ON DELETE CASCADE
);
CREATE INDEX edits_of_day ON edits (day, browser);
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
CREATE TABLE office_values (
    key TEXT PRIMARY KEY,
    value TEXT NOT NULL
)
"""

# A large day's matrix is stored as two-byte ticks, and any other as eight-byte minutes.
_VERSION_2 = "ALTER TABLE matrices ADD COLUMN in_ticks INTEGER NOT NULL DEFAULT 0"

_VERSION_3 = """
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
CREATE INDEX reports_of_step ON reports (step);
ALTER TABLE plans ADD COLUMN follows INTEGER REFERENCES plans ON DELETE SET NULL;
CREATE TABLE crew_links (
    name TEXT PRIMARY KEY,
    day INTEGER NOT NULL REFERENCES days ON DELETE CASCADE,
    ambulance TEXT NOT NULL,
    date TEXT NOT NULL,
    withdrawn INTEGER NOT NULL,
    known_plan INTEGER REFERENCES plans ON DELETE SET NULL,
    seen_at REAL,
    UNIQUE (day, ambulance)
)
"""

MIGRATIONS = [_VERSION_1, _VERSION_2, _VERSION_3]  # each is SQL statements separated by semicolons
