"""The store's tables. Step n makes format version n of the one before, and never changes again.

A new store takes every step, so it is the same as one that was upgraded.
"""

APPLICATION_ID = int.from_bytes(b"BDSM", "big")

# AUTOINCREMENT keeps an id from being given again after its row has been dropped.
_VERSION_1 = f"""
CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT, stamp_ns INTEGER NOT NULL, recipient INTEGER NOT NULL,
    data BLOB NOT NULL, coding INTEGER NOT NULL, express INTEGER NOT NULL,
    priority INTEGER NOT NULL, part INTEGER NOT NULL, parts INTEGER NOT NULL,
    state INTEGER NOT NULL, tries INTEGER NOT NULL, detail TEXT NOT NULL,
    lifetime REAL, steady REAL NOT NULL, wall REAL NOT NULL, boot TEXT NOT NULL);
CREATE INDEX outbox_by_state ON outbox (state);
CREATE TABLE inbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT, stamp_ns INTEGER NOT NULL, sender INTEGER NOT NULL,
    kind INTEGER NOT NULL, data BLOB NOT NULL, recipient INTEGER NOT NULL, detail TEXT NOT NULL,
    stage INTEGER NOT NULL);
CREATE INDEX inbox_by_stage ON inbox (stage);
CREATE TABLE slot (
    id INTEGER PRIMARY KEY CHECK (id = 1), used_at REAL NOT NULL, not_before REAL NOT NULL,
    unanswered TEXT NOT NULL, steady REAL NOT NULL, wall REAL NOT NULL, boot TEXT NOT NULL);
PRAGMA application_id = {APPLICATION_ID};
"""

# outbox.serial is NULL for a plain message. outbox.answer_by counts from its acceptance, as
# lifetime does. marks.turn is 0, or the place in the queue for an answer. positions.latest is set
# for the one that the fleet shows of each card.
_VERSION_2 = """
ALTER TABLE outbox ADD COLUMN serial INTEGER;
ALTER TABLE outbox ADD COLUMN rounds INTEGER NOT NULL DEFAULT 0;
ALTER TABLE outbox ADD COLUMN most_rounds INTEGER NOT NULL DEFAULT 0;
ALTER TABLE outbox ADD COLUMN patience REAL NOT NULL DEFAULT 0;
ALTER TABLE outbox ADD COLUMN answer_by REAL;
CREATE TABLE serials (recipient INTEGER PRIMARY KEY, next INTEGER NOT NULL);
CREATE TABLE marks (
    id INTEGER PRIMARY KEY AUTOINCREMENT, sender INTEGER NOT NULL, serial INTEGER NOT NULL,
    digest INTEGER NOT NULL, recipient INTEGER NOT NULL, turn INTEGER NOT NULL,
    UNIQUE (sender, serial, digest));
CREATE INDEX marks_by_sender ON marks (sender);
CREATE INDEX marks_by_turn ON marks (turn) WHERE turn > 0;
CREATE TABLE positions (
    id INTEGER PRIMARY KEY AUTOINCREMENT, stamp_ns INTEGER NOT NULL, source INTEGER NOT NULL,
    address INTEGER NOT NULL, time REAL, latitude REAL NOT NULL, longitude REAL NOT NULL,
    height REAL, height_anomaly REAL, accuracy REAL, emergency INTEGER NOT NULL,
    ambiguous INTEGER NOT NULL, latest INTEGER NOT NULL);
CREATE INDEX positions_by_latest ON positions (latest);
"""

STEPS = (_VERSION_1, _VERSION_2)


def upgrade_from(version: int) -> str:
    """A script that is one transaction, so that a crash or a full disk leaves the old version."""
    return f"BEGIN; {''.join(STEPS[version:])} PRAGMA user_version = {len(STEPS)}; COMMIT;"
