"""Lists to fill in. Their headers are fixed here, not translated, because the reader must know them."""

from modtop._i18n import _, language
from modtop._intake.edits.status import anchors_of
from modtop._intake.values.time_spans import span_text
from modtop._intake.vocabulary import QUESTIONS
from modtop._model.scenario import Scenario

Rows = list[list[str | float | None]]

_WORDS = {
    "id": ("id", "Identifiant", "المعرف"),
    "name": ("name", "Nom", "الاسم"),
    "phone": ("phone", "Téléphone", "الهاتف"),
    "address": ("address", "Adresse", "العنوان"),
    "lat": ("lat", "Latitude", "خط العرض"),
    "lon": ("lon", "Longitude", "خط الطول"),
    "score": ("score", "Score", "النقاط"),
    "service_min": ("service_min", "Durée de la visite (min)", "مدة الزيارة (دقيقة)"),
    "availability": ("availability", "Disponibilité", "أوقات التوفر"),
    "household": ("household", "Foyer", "الأسرة"),
    "after_two": ("after 14:00", "après 14h", "بعد الساعة 14"),
    "hours": ("opening hours", "Horaires", "أوقات العمل"),
    "age": ("age", "Âge", "العمر"),
    "fever": ("fever", "Fièvre", "حمى"),
    "cough": ("cough", "Toux", "سعال"),
    "fatigue": ("fatigue", "Fatigue", "تعب"),
    "headache": ("headache", "Maux de tête", "صداع"),
    "short_breath": ("shortness of breath", "Essoufflement", "ضيق التنفس"),
    "smell_taste": ("loss of smell or taste", "Perte de l'odorat ou du goût", "فقدان الشم أو التذوق"),
    "sore_throat": ("sore throat", "Mal de gorge", "التهاب الحلق"),
    "other_symptom": ("other symptom", "Autre symptôme", "أعراض أخرى"),
    "condition": ("chronic condition", "Maladie chronique", "مرض مزمن"),
    "contact": ("close contact", "Contact étroit", "مخالطة"),
    "travel": ("recent travel", "Voyage récent", "سفر"),
    "kind": ("kind", "Type", "النوع"),
    "capacity": ("capacity", "Capacité", "طاقة الاستيعاب"),
    "ambulances": ("ambulances", "Ambulances", "سيارات الإسعاف"),
    "trust": ("position", "Fiabilité", "دقة الموقع"),
    "yes": ("yes", "oui", "نعم"),
    "no": ("no", "non", "لا"),
    "hospital": ("hospital", "hôpital", "مستشفى"),
    "depot": ("depot", "dépôt", "مستودع"),
    "known": ("known", "connue", "معروف"),
    "approximate": ("approximate", "approximative", "تقريبي"),
    "assumed": ("assumed", "supposée", "مفترض"),
}
_PERSON = ("id", "name", "phone", "address", "lat", "lon", "availability", "household")


def score_template(scenario: Scenario) -> Rows:
    first, second = _examples(scenario)
    return [_said(*_PERSON, "score", "service_min"), [*first, 80, 10], [*second, 35.5, 15]]


def answer_template(scenario: Scenario) -> Rows:
    first, second = _examples(scenario)
    answers = _said(*("no" if index % 3 else "yes" for index in range(len(QUESTIONS) + 1)))
    return [_said(*_PERSON, "age", *QUESTIONS), [*first, 72, *answers[:-1]], [*second, 34, *answers[1:]]]


def site_template(scenario: Scenario) -> Rows:
    """The day's own sites, to be edited and uploaded again."""
    return [
        _said("kind", "id", "name", "lat", "lon", "capacity", "ambulances", "trust", "hours"),
        *(
            [
                *_said("hospital"),
                s.id,
                s.name,
                s.lat,
                s.lon,
                s.capacity,
                None,
                *_said(s.position),
                span_text(s.opens, s.closes),
            ]
            for s in scenario.hospitals
        ),
        *(
            [*_said("depot"), s.id, s.name, s.lat, s.lon, None, s.ambulances, *_said(s.position), ""]
            for s in scenario.depots
        ),
    ]


def _said(*names: str) -> list[str | float | None]:
    column = {"fr": 1, "ar": 2}.get(language.get(), 0)
    return [_WORDS[name][column] for name in names]


def _examples(scenario: Scenario) -> Rows:
    lat, lon = next(iter(anchors_of(scenario)), (0.0, 0.0))
    name = _("Synthetic patient {number}")
    people: Rows = [
        [f"00{n}", name.format(number=n), f"0000000{n}", "", round(lat + n / 200, 4), round(lon - n / 200, 4)]
        for n in (1, 2)
    ]
    return [[*people[0], *_said("after_two"), "F1"], [*people[1], "09:00-11:00", "F2"]]
