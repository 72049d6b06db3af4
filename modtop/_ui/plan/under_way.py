"""What the Plan page says of a day under way: how far it has come, and what is late, broken or new."""

import streamlit as st

from modtop._i18n import _, date_text, number
from modtop._planning.during_day.outlook import troubles
from modtop._planning.office.progress import progress_of
from modtop._planning.why.limits import musts_sentence
from modtop._store.accounts.actor import may
from modtop._ui.shared import current_time
from modtop._ui.shared.map.progress import send_progress
from modtop._ui.shared.polling import plan_id
from modtop._ui.shared.progress_texts import counts_text, edits_text, unconfirmed_text
from modtop._ui.shared.state import Day
from modtop._ui.shared.text import html, html_sentence

_MOST_TROUBLES = 3


def map_channel(shown: Day) -> str:
    return f"{shown.day_id}-{shown.revision}-{plan_id(shown)}"


def news(shown: Day, day: Day) -> None:
    """`shown` is the day that the page was drawn from, and `day` the latest."""
    progress = progress_of(day)
    send_progress(map_channel(shown), shown.plan_scenario, progress.scenario)
    found = troubles(progress.scenario, progress.crews, current_time.now_min(day))
    warnings = found[:_MOST_TROUBLES]
    if len(found) > _MOST_TROUBLES:
        warnings.append(_("Other warnings: {count}").format(count=number(len(found) - _MOST_TROUBLES)))
    if edits := edits_text(day):
        warnings.append(edits)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        counts = html(f"{date_text(date) if (date := day.scenario.date) else _('Under way')} · {counts_text(progress)}")
        lines = "".join(f'<span class="trouble">{html_sentence(text)}</span>' for text in warnings)
        lines += f'<span class="awaited">{html_sentence(text)}</span>' if (text := unconfirmed_text(day)) else ""
        st.html(f'<p class="notice {"troubled" if warnings else "limit"}" role="status">{counts}{lines}</p>')
        label = _("Re-plan") if warnings and may("plan") else _("During the day")
        st.page_link("pages/during_day.py", label=label, icon=":material/schedule:")
    if not day.plan_is_stale and (musts := musts_sentence(day.plan_scenario, progress.plan)):
        st.html(f'<p class="notice unmet" role="status">{html(musts)}</p>')
