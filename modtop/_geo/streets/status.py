"""What the dashboard and the command line say of the streets."""

from urllib.parse import urlsplit

from modtop._geo.city import StreetsDownload
from modtop._geo.streets import extracts
from modtop._i18n import _, number


def status_text() -> str:
    origin, extract = extracts.installed_origin(), extracts.installed()
    if origin is None or extract is None:
        return _("No streets are installed.")
    streets = _("Installed: {km} km of streets, from {file}.")
    dated = _("Their data dates from {date}.") if extract.data_date else _("The file does not give its data's date.")
    km = number(float(extract.about.km[0]), 0)
    return f"{streets.format(km=km, file=extracts.file_name(origin))} {dated.format(date=extract.data_date)}"


def download_text(download: StreetsDownload) -> str:
    message = _("The download is about {size} MB, from {server}.")
    return message.format(size=number(download.megabytes), server=urlsplit(download.url).netloc)


def unchecked_text() -> str:
    return _("The server has no checksum for this file, so none was compared.")
