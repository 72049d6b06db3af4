"""The Patients page: bring in the day's list, and mend it."""

from modtop._i18n import _
from modtop._ui.frame.heading import heading
from modtop._ui.patients.table import patient_table
from modtop._ui.patients.upload import patient_templates, preview
from modtop._ui.shared import state
from modtop._ui.shared.editing.households import household_proposals
from modtop._ui.shared.upload.receiving import receive

day = state.current()
heading(day, "patients")

label = _("Drop the day's list here: Excel, CSV, OpenDocument, JSON or KML")
if upload := receive("patients", label, beside=lambda: patient_templates(day)):
    preview(upload, day)
else:
    household_proposals(day.scenario)
    patient_table(day)
