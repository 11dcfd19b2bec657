-- A history file of version 1, as released: two seconds of one node, from noon on 1 March 2026.
PRAGMA application_id = 1129206600;
PRAGMA user_version = 1;
CREATE TABLE settings (mesh TEXT NOT NULL, retention_seconds INTEGER NOT NULL);
CREATE TABLE series (id INTEGER PRIMARY KEY, channel TEXT NOT NULL, node TEXT NOT NULL, UNIQUE (channel, node));
CREATE TABLE samples (
    series INTEGER NOT NULL, time INTEGER NOT NULL, reading REAL, estimate REAL, events INTEGER NOT NULL,
    PRIMARY KEY (series, time)) WITHOUT ROWID;
CREATE TABLE summaries (
    seconds INTEGER NOT NULL, time INTEGER NOT NULL, channel TEXT NOT NULL,
    average_sum REAL NOT NULL, average_count INTEGER NOT NULL, reading_sum REAL NOT NULL, reading_count INTEGER NOT NULL,
    disagreement REAL NOT NULL, events INTEGER NOT NULL,
    PRIMARY KEY (seconds, time, channel)) WITHOUT ROWID;
CREATE TABLE log (id INTEGER PRIMARY KEY, time INTEGER NOT NULL, tone INTEGER NOT NULL, text TEXT NOT NULL);
INSERT INTO settings VALUES ('ring', 7776000);
INSERT INTO series VALUES (1, 'value', 'a');
INSERT INTO samples VALUES (1, 1772366400, 20.5, 21, 0);
INSERT INTO summaries VALUES
    (1, 1772366400, 'value', 21, 1, 20.5, 1, 0, 0), (1, 1772366401, 'value', 21, 1, 20.5, 1, 0, 0),
    (60, 1772366400, 'value', 42, 2, 41, 2, 0, 0);
INSERT INTO log VALUES (1, 1772366400, 1, 'a is online');
