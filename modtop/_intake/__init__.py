"""Private. From a person's file or form to patients, hospitals and depots."""
