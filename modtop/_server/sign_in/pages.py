"""The pages for signing in. They are plain HTML, so that nothing of the dashboard is served before them."""

from collections.abc import Sequence
from html import escape

from starlette.responses import HTMLResponse

from modtop._i18n import _, is_right_to_left, language
from modtop._server.sign_in.passes import SIGN_OUT_PATH
from modtop._store.access import Passwords

_STYLE = """
body { font: 1rem/1.5 system-ui, sans-serif; color: #1f2937; background: #f3f4f6; margin: 0; }
main { max-width: 22rem; margin: 18vh auto 0; padding: 2rem; background: white; border-radius: .75rem; }
h1 { margin: 0 0 1rem; font-size: 1.5rem; }
input, button { box-sizing: border-box; width: 100%; padding: .6rem; font: inherit; border-radius: .5rem; }
input { margin: .25rem 0 1rem; border: 1px solid #9ca3af; }
button { border: 0; color: white; background: #0b6478; cursor: pointer; }
code { display: block; padding: .5rem; background: #f3f4f6; overflow-wrap: anywhere; user-select: all; }
small { display: block; margin: -.75rem 0 1rem; color: #4b5563; }
[role=alert] { color: #b91c1c; }
"""


def password_page(status: int, passwords: Passwords, complaint: str = "", name: str = "") -> HTMLResponse:
    """Asks for a name only if the office has accounts."""
    fields = ""
    if passwords.accounts:
        fields = f"""<label for="name">{escape(_("Account"))}</label>
<input id="name" name="name" value="{escape(name)}" dir="auto" autocomplete="username" autocapitalize="none"
{"" if passwords.shared else "required"} autofocus>"""
        if passwords.shared:
            fields += f"<small>{escape(_('Leave it empty to use the shared password.'))}</small>"
    fields += f"""<label for="password">{escape(_("Password"))}</label>
<input id="password" name="password" type="password" autocomplete="current-password" required autofocus>"""
    return notice_page(status, complaint, _sign_in_form(fields))


def provider_page(status: int, complaint: str = "") -> HTMLResponse:
    return notice_page(status, complaint, _sign_in_form(action="/?sign-in" if complaint else "?sign-in"))


def turned_away_page(entries: Sequence[str]) -> HTMLResponse:
    """`entries` are what the office could list to admit this person."""
    advice = _("Send this to a planner, who can add it under Settings, or to whoever keeps openid.toml:")
    codes = "".join(f'<code dir="ltr">{escape(entry)}</code>' for entry in entries)
    markup = f'<p>{escape(advice)}</p>{codes}<p><a href="{SIGN_OUT_PATH}">{escape(_("Sign out"))}</a></p>'
    return notice_page(403, _("Your account is not on the list of those who may use modtop."), markup)


def _sign_in_form(fields: str = "", action: str = "?sign-in") -> str:
    return f'<form method="post" action="{action}">{fields}<button>{escape(_("Sign in"))}</button></form>'


def notice_page(status: int, complaint: str, markup: str = "") -> HTMLResponse:
    alert = f'<p role="alert">{escape(complaint)}</p>' if complaint else ""
    page = f"""<!doctype html><html lang="{language.get()}" dir="{"rtl" if is_right_to_left() else "ltr"}">
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>modtop</title><link rel="icon" href="data:,"><style>{_STYLE}</style>
<main><h1>modtop</h1>{alert}{markup}</main></html>"""
    return HTMLResponse(page, status, {"Cache-Control": "no-store", "X-Frame-Options": "DENY"})
