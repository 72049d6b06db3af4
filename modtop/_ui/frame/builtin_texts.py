"""Streamlit's own texts, which it offers in English only. language.js swaps them in the page."""

from modtop._i18n import N_, _

# Grouped by CSS selector, so that the same word elsewhere, such as in a patient's name, is not translated.
_TEXTS = {
    '[data-testid="stFileUploader"]': (
        N_("Upload"),
        N_("{size}MB per file"),
        N_("{size}B"),
        N_("{size}KB"),
        N_("{size}MB"),
        N_("Drag and drop a file here"),
        N_("File must be {size}MB or smaller."),
        N_("{type} files are not allowed."),
    ),
    'input[type="file"]': (N_("file upload"),),
    '[data-testid="InputInstructions"]': (
        N_("Press Enter to apply"),
        N_("Press Enter to submit form"),
        N_("Press Ctrl+Enter to apply"),
        N_("Press Ctrl+Enter to submit form"),
    ),
    'input, [role="listbox"]': (
        N_("Choose an option"),
        N_("Choose options"),
        N_("No options to select"),
        N_("No results"),
        N_("Select all"),
    ),
    '[data-testid="stTooltipContent"], [data-testid="stElementToolbar"] button': (
        N_("Download as CSV"),
        N_("Download as PNG"),
        N_("Search"),
        N_("Show/hide columns"),
        N_("Fullscreen"),
        N_("Close fullscreen"),
    ),
    '[data-testid="stTooltipContent"], [data-testid="stTooltipErrorContent"], [role="alert"]': (
        N_("File must be {size}MB or smaller."),
        N_("{type} files are not allowed."),
        N_("Number is outside the allowed range. Please enter a value between {low} and {high}."),
        N_("Number is below the allowed range. Please enter a value greater than or equal to {low}."),
    ),
    '[data-testid="stDataFrameColumnMenu"]': (
        N_("Sort ascending"),
        N_("Sort descending"),
        N_("Autosize"),
        N_("Format"),
        N_("Statistics"),
        N_("Pin column"),
        N_("Unpin column"),
        N_("Hide column"),
    ),
    "button kbd": (N_("{key} + Enter"),),
    'a[href="#stMain"]': (N_("Skip to main content"),),
    "nav[aria-label]": (N_("App pages"),),
    '[data-testid="stWidgetLabel"]': (N_("(required)"),),
    '[data-testid="stTopNavSection"]': (N_("{count} more"),),
    '[role="dialog"] button[aria-label]': (N_("Close"),),
    '[role="dialog"]': (
        N_("Connection error"),
        N_("Streamlit server is not responding. Are you connected to the internet?"),
        N_("Page not found"),
        N_("The page that you have requested does not seem to exist. Running the app's main page."),
    ),
}


def builtin_translations() -> dict[str, dict[str, str]]:
    """For each CSS selector, the English texts and their translations; empty in English."""
    translated = {place: {text: _(text) for text in texts if _(text) != text} for place, texts in _TEXTS.items()}
    return {place: texts for place, texts in translated.items() if texts}
