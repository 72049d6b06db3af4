"""Geocoding by a Nominatim server, once the planner has turned one on. Only the address is sent."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any
from urllib.parse import urlsplit

from modtop._errors import InputError
from modtop._geo.city import city
from modtop._geo.locate import CACHE, CORRECTIONS, address_key, keep_online_answer
from modtop._geo.located import Candidate, Located
from modtop._geo.servers import USER_AGENT, ServerError, server_url, unreachable, unusable
from modtop._i18n import _, language
from modtop._model.scenario import Precision
from modtop._solve.control import Monitor
from modtop._store.values import office_value, set_office_value

PUBLIC_SERVER = "https://nominatim.openstreetmap.org"
SECONDS_BETWEEN_REQUESTS = 1.0
_SETTING = "geocoding.online"
_TIMEOUT_S = 15
_SMALL_PLACES = {"suburb", "quarter", "neighbourhood", "residential", "village", "hamlet", "locality"}


def online_server() -> str | None:
    return (office_value(_SETTING) or {}).get("url")


def set_online_server(url: str | None) -> None:
    """None turns online geocoding off."""
    setting = None if url is None else {"url": server_url(url)}
    if setting is not None:  # what another server did not find, this one may
        set_office_value(CACHE, {key: rows for key, rows in office_value(CACHE, {}).items() if rows})
    set_office_value(_SETTING, setting)


def not_yet_asked(addresses: Iterable[str]) -> list[str]:
    known = office_value(CACHE, {}).keys() | office_value(CORRECTIONS, {}).keys()
    by_key = {address_key(address): address for address in addresses if address.strip()}
    return [address for key, address in by_key.items() if key not in known]


def ask_online(addresses: Iterable[str], monitor: Monitor) -> None:
    """Keeps each answer as it comes, for `LocalGeocoder` to use, so a failure midway loses none."""
    url = online_server()
    if url is None:
        raise InputError(_("Online search is turned off."))
    geocoder, waiting = OnlineGeocoder(url), not_yet_asked(addresses)
    for done, address in enumerate(waiting, 1):
        if monitor.stop.is_set() or online_server() != url:
            return
        keep_online_answer(address, geocoder.locate(address).candidates)
        monitor.progress = done / len(waiting)


class OnlineGeocoder:
    def __init__(self, url: str) -> None:
        self._url = url

    def locate(self, address: str) -> Located:
        from geopy import exc

        box = city()
        try:
            answers = _paced_search(self._url)(
                address,
                exactly_one=False,
                limit=3,
                viewbox=[(box.south, box.west), (box.north, box.east)],
                bounded=True,
                language=language.get(),
            )
            found = tuple(_candidate(answer) for answer in answers or [])
        except (exc.GeocoderQuotaExceeded, exc.GeocoderInsufficientPrivileges):
            raise ServerError(_("The server {url} refuses more requests for now.").format(url=self._url)) from None
        except (exc.GeocoderUnavailable, exc.GeocoderTimedOut):
            raise unreachable(self._url) from None
        except (exc.GeopyError, ValueError, TypeError, LookupError, AttributeError):
            raise unusable(self._url) from None
        inside = tuple(candidate for candidate in found if box.contains(candidate.lat, candidate.lon, 0.05))
        return Located(inside[0], inside, doubtful=False) if inside else Located()


@cache
def _paced_search(url: str) -> Callable[..., Any]:
    """One for each server, so that two planners together keep its pace too."""
    from geopy.adapters import RequestsAdapter
    from geopy.extra.rate_limiter import RateLimiter
    from geopy.geocoders import Nominatim

    parts = urlsplit(url)
    service = Nominatim(
        scheme=parts.scheme,
        domain=parts.netloc + parts.path.removesuffix("/search"),
        user_agent=USER_AGENT,
        timeout=_TIMEOUT_S,
        adapter_factory=partial(RequestsAdapter, max_retries=0),
    )
    # A little over the limit, since the server times arrivals and we time departures.
    pause = 1.05 * SECONDS_BETWEEN_REQUESTS
    return RateLimiter(service.geocode, min_delay_seconds=pause, max_retries=0, swallow_exceptions=False)


def _candidate(answer: Any) -> Candidate:
    return Candidate(str(answer.address)[:120], answer.latitude, answer.longitude, _precision(answer.raw))


def _precision(answer: dict[str, Any]) -> Precision:
    """Rank 30 is a house, but also any shop or school that happens to bear the words asked for."""
    group, kind = answer.get("class") or answer.get("category"), answer.get("type")
    rank = int(answer.get("place_rank", 0))
    if group == "building" or kind == "house":
        return "exact"
    if group == "highway" or rank >= 26:
        return "street"
    return "neighbourhood" if rank >= 17 or kind in _SMALL_PLACES else "delegation"
