"""What a column can hold, and the names that people give it in English, French and Arabic.

Case, accents, punctuation, word order and small words do not matter. The names after a "|" are weak: they give way to
the others, and count only if the column's cells fit. Those after a second "|" are vague: they are not looked for among
other words, and never put a score in the place of the callers' answers.
"""

from collections.abc import Mapping
from typing import NamedTuple

from modtop._i18n import N_, _
from modtop._intake.words import phrase, phrases, words


class Role(NamedTuple):
    label: str
    names: str


_PLACE = {
    "id": Role(
        N_("Id"),
        "id, identifier, identifiant, identification, معرف, رقم المعرف | record id, case id, visual id, participant id,"
        "subject id, study id, no, n, nr, nb, num, number, numéro, code, ref, reference, no dossier, numéro dossier,"
        "dossier, file number, case number, case no, case code, record number, epid number, no cas, numéro cas,"
        "no fiche, numéro fiche, no ordre, numéro ordre, matricule, fiche, mrn, ipp, cin, no cin, feature id, fid,"
        "رقم, عدد, ع ر, العدد الرتبي, رمز, رقم الملف, رقم الحالة, مرجع, رقم بطاقة التعريف | uuid, uid, key, record,"
        "response id, submission id, instance id, entry id, call id, ticket, ticket number, no ticket, no appel,"
        "serial, serial number, index, event, tracked entity, tracked entity instance, objectid",
    ),
    "name": Role(
        N_("Name"),
        "name, full name, nom, nom complet, nom prénom, noms prénoms, name surname, comment vous appelez vous, اسم,"
        "الاسم واللقب, الاسم الكامل | patient, patiente, malade, caller, appelant, identité, label, libellé,"
        "désignation, intitulé, مريض, تسمية",
    ),
    "lat": Role(
        N_("Latitude"), "lat, latitude, gps lat, gps latitude, northing, خط العرض, دائرة العرض | y, coord y, عرض"
    ),
    "lon": Role(
        N_("Longitude"),
        "lon, lng, long, longitude, gps lon, gps long, gps longitude, easting, خط الطول | x, coord x, طول",
    ),
    "position": Role(
        N_("Both coordinates, or a map link"),
        "gps, coordinates, coords, coordonnées gps, gps coordinates, position gps, point gps, lat lon, lat lng,"
        "lat long, latitude longitude, geometry, wkt, geopoint, plus code, pluscode, utm, geolocation,"
        "géolocalisation, map link, google maps, lien google maps, lien carte, إحداثيات, الموقع الجغرافي,"
        "رابط الخريطة, خط العرض والطول, خط العرض وخط الطول | coordonnées, position, location, localisation,"
        "emplacement, link, lien, url, map, maps, carte, point, geo, geom, home, x y, موقع, رابط, خريطة",
    ),
    "street_number": Role(
        N_("House number"), "house number, street number, no rue, numéro rue, no voie, numéro voie, رقم المنزل"
    ),
    "address": Role(
        N_("Address"),
        "address, addr, adresse, adr, address line, street address, home address, adresse complète, full address,"
        "complément adresse, domicile, street, rue, voie, avenue, résidence, immeuble, building, عنوان, نهج, شارع,"
        "where live, where lives, où habite, où habitez, où réside, où résidez, وين تسكن, وين يسكن, أين يسكن,"
        "مقر السكنى, مكان الإقامة, أين تسكن | location, localisation, lieu, home, place, emplacement, مكان, موقع",
    ),
    "quarter": Role(
        N_("Neighbourhood"),
        "neighbourhood, neighborhood, quarter, district, locality, suburb, sector, quartier, cité, localité, secteur,"
        "imada, حي, عمادة, منطقة | zone, area",
    ),
    "town": Role(
        N_("Town or delegation"),
        "town, city, municipality, delegation, ville, commune, municipalité, مدينة, معتمدية, بلدية",
    ),
    "postcode": Role(
        N_("Postcode"), "postcode, postal code, zip, zip code, code postal, cp, الترقيم البريدي, الرمز البريدي"
    ),
    "province": Role(N_("Governorate"), "governorate, gouvernorat, province, ولاية, محافظة | region, state, جهة"),
}

SYMPTOMS = {
    "fever": Role(N_("Fever"), "fever, fièvre, حمى, حمة, سخانة, ارتفاع الحرارة | temperature, temp, t, حرارة"),
    "cough": Role(N_("Cough"), "cough, coughing, toux, tousse, سعال, كحة"),
    "fatigue": Role(N_("Fatigue"), "fatigue, tiredness, tired, asthénie, تعب, إرهاق, إعياء"),
    "headache": Role(
        N_("Headache"),
        "headache, headaches, maux de tête, mal de tête, céphalée, céphalées, صداع, ألم الرأس, آلام الرأس, رأس",
    ),
    "short_breath": Role(
        N_("Shortness of breath"),
        "short breath, shortness of breath, breath, breathing, breathless, breathlessness, dyspnea, dyspnoea,"
        "essoufflement, dyspnée, souffle, respiratoire, respiratoires, respirer, respiration,"
        "ضيق التنفس, تنفس, ضيق النفس",
    ),
    "smell_taste": Role(
        N_("Loss of smell or taste"),
        "smell taste, loss of smell or taste, smell, taste, anosmia, ageusia, perte odorat goût, odorat, goût,"
        "anosmie, agueusie, فقدان الشم أو التذوق, شم, تذوق, ذوق",
    ),
    "sore_throat": Role(
        N_("Sore throat"), "sore throat, throat, mal de gorge, maux de gorge, gorge, angine, التهاب الحلق, حلق, حنجرة"
    ),
    "other_symptom": Role(
        N_("Other symptom"),
        "other symptom, other symptoms, autre symptôme, autres symptômes, أعراض أخرى, عرض آخر"
        "| other, others, autre, autres, أخرى, آخر",
    ),
}

RISKS = {
    "condition": Role(
        N_("Chronic health condition"),
        "health condition, health conditions, chronic, chronic condition, chronic disease, chronic illness, underlying,"
        "medical condition, comorbidity, comorbidities, maladie chronique, maladies chroniques, chronique, comorbidité,"
        "comorbidités, antécédents, atcd, chron, ald, maladie longue durée, affection longue durée,"
        "long term condition, long term illness, medical history, health problems, chronic diseases,"
        "chronic conditions, سوابق, état de santé, problème de santé, pathologie, مرض مزمن, أمراض مزمنة,"
        "الحالة الصحية | condition, conditions, health, santé, maladie, مرض",
    ),
    "contact": Role(
        N_("Close contact with a confirmed case"),
        "close contact, confirmed case, contact case, contact étroit, contact proche, cas contact, cas confirmé,"
        "cas positif, côtoyé, personne positive, anyone positive, someone positive, exposed case, exposé cas,"
        "contact cas, contact covid, مخالطة, مخالط, حالة مؤكدة, اتصال وثيق | contact, exposure, exposition, اتصال",
    ),
    "travel": Role(
        N_("Recent travel to a hot spot"),
        "recent travel, travel history, hot spot, hotspot, travelled, traveled, voyage, voyage récent, zone à risque,"
        "سفر, سافر, سافرت | travel, abroad, outside country, outside tunisia, hors tunisie, overseas, étranger,"
        "خارج البلاد, déplacement, séjour",
    ),
}

PATIENT_ROLES = {
    **_PLACE,
    "first_name": Role(N_("First name"), "first name, given name, forename, prénom, prénoms, الاسم الأول"),
    "last_name": Role(N_("Family name"), "last name, family name, surname, nom de famille, لقب, اسم العائلة"),
    "phone": Role(
        N_("Telephone"),
        "phone, telephone, tel, tél, phone number, phone no, telephone number, no tel, num tel, no téléphone,"
        "numéro téléphone, mobile, mobile number, portable, gsm, cell, هاتف, رقم الهاتف, جوال, تلفون"
        "| contact, contact number, whatsapp, numéro appel, caller number, caller id, joindre, joignable, reach,"
        "callback, rappel",
    ),
    "score": Role(
        N_("Score"),
        "score, scores, triage score, score triage, urgency score, score urgence, priority score, score priorité,"
        "points, pts, نقاط, عدد النقاط, مجموع النقاط, سكور | priority, priorité, prio, urgency, urgence, severity,"
        "gravité, triage, tri, درجة, أولوية, درجة الأولوية, درجة الخطورة, خطورة, فرز, استعجال | note, weight, profit,"
        "prize, نتيجة, تقييم, نقطة",
    ),
    "rank": Role(
        N_("Rank (1 is the most urgent)"),
        "| rank, ranking, rang, classement, priority order, priority rank, ordre priorité, rang priorité,"
        "ordre urgence, esi, ctas, cimu, ترتيب الأولوية, رتبة",
    ),
    "service_min": Role(
        N_("Visit time (min)"),
        "service min, service minutes, service time, service duration, visit time, visit min, visit duration,"
        "visit length, time on site, durée visite, durée service, durée prélèvement, temps service, temps visite,"
        "temps sur place, مدة الزيارة, مدة الخدمة, وقت الخدمة, زمن الخدمة | duration, durée, مدة"
        "| service, minutes, min, temps, دقائق",
    ),
    "service_s": Role(N_("Visit time (seconds)"), ""),
    "note": Role(
        N_("Note"),
        "notes, comment, comments, remark, remarks, remarque, remarques, commentaire, commentaires, observation,"
        "observations, obs, ملاحظة, ملاحظات | description | note",
    ),
    "availability": Role(
        N_("Availability"),
        "availability, availabilities, availability window, available hours, hours available, available time,"
        "available times, time window, time slot, visit window, preferred time, preferred visit time, when available,"
        "disponibilité, disponibilités, dispo, dispos, créneau, créneaux, créneau horaire, plage horaire,"
        "tranche horaire, fenêtre horaire, heure souhaitée, horaire souhaité, heures disponibles, quand disponible,"
        "contrainte horaire, contraintes horaires, أوقات التوفر, وقت التوفر, التوفر, التواجد, أوقات التواجد,"
        "وقت التواجد, الوقت المناسب, الوقت المفضل, الوقت المتاح, الأوقات المتاحة, التوقيت المناسب"
        "| available, disponible, disponibles, متوفر, متاح, متواجد | visit time, free, libre,"
        " présence, slot, window, plage,"
        "horaire, horaires, heure, heures, time, hours, when, quand, moment, période, rdv, rendez vous, appointment,"
        "وقت, أوقات, توقيت, فترة, موعد, متى, وقتاش",
    ),
    "not_before": Role(
        N_("Available from"),
        "not before, pas avant, ليس قبل | earliest, au plus tôt | after, après, à partir de, dès, ابتداء من, بعد",
    ),
    "not_after": Role(
        N_("Available until"),
        "not after, pas après, ليس بعد | latest, au plus tard | before, avant, until, jusqu'à, حتى, قبل",
    ),
    "household": Role(
        N_("Household"),
        "household, household id, household no, household number, household code, household name, hh, hh id, hhid,"
        "family id, family no, family number, family code, foyer, id foyer, no foyer, numéro foyer, code foyer,"
        "identifiant foyer, nom foyer, ménage, id ménage, no ménage, numéro ménage, code ménage, identifiant ménage,"
        "id famille, no famille, numéro famille, code famille, identifiant famille, أسرة, رقم الأسرة, رمز الأسرة,"
        "معرف الأسرة, رقم العائلة, رمز العائلة | family, famille, عائلة",
    ),
    "must_visit": Role(N_("Must visit"), "must visit, visite obligatoire, زيارة إلزامية | must, obligatoire, إلزامي"),
    "excluded": Role(N_("Excluded"), "excluded, exclude, exclu, exclue, exclure, مستبعد, مستثنى"),
    "days_waited": Role(N_("Days waited"), "days waited, days waiting, jours attente, أيام الانتظار"),
    "precision": Role(N_("Precision of the position"), "| precision, دقة"),
    "age": Role(N_("Age"), "age, how old, عمر, سن, الفئة العمرية"),
    "age_unit": Role(N_("Unit of the age"), "age unit, age units, age type, unité âge, وحدة العمر | unit, unité, وحدة"),
    "birth_date": Role(
        N_("Date of birth"),
        "date of birth, birth date, birthday, dob, birth, born, year of birth, date de naissance, naissance, ddn,"
        "birthdate, date naiss, né le, née le, né e le, année de naissance,"
        "تاريخ الولادة, تاريخ الميلاد, سنة الولادة, سنة الميلاد",
    ),
    "symptoms": Role(
        N_("List of symptoms"),
        "symptoms, symptom, symptômes, symptôme, signes, signes cliniques, أعراض | complaint, complaints, reason,"
        "signs, plainte, plaintes, motif, symptomatologie, tableau clinique, شكوى, سبب",
    ),
    **SYMPTOMS,
    **RISKS,
}

SITE_KINDS = {
    "hospital": "hospital, hospitals, hôpital, hôpitaux, laboratory, laboratoire, lab, labo, h,مستشفى, مخبر, مختبر",
    "depot": "depot, depots, base, garage, station, d, مستودع, قاعدة, مرآب, نقطة انطلاق, مركز انطلاق",
}

SITE_ROLES = {
    **_PLACE,
    "name": Role(
        N_("Name"), f"{_PLACE['name'].names}, site, établissement, facility, مؤسسة, {', '.join(SITE_KINDS.values())}"
    ),
    "kind": Role(N_("Hospital or depot"), "kind | type, category, catégorie, nature, genre, rôle, نوع, صنف"),
    "capacity": Role(
        N_("Capacity (specimens)"),
        "capacity, capacité, capacities, سعة, طاقة, طاقة الاستيعاب, الطاقة الاستيعابية, قدرة"
        "| cap, tests, specimens, samples, échantillons, prélèvements, analyses, تحاليل, عينات",
    ),
    "ambulances": Role(
        N_("Ambulances"),
        "ambulances, ambulance, vehicles, véhicules, سيارات الإسعاف, عدد سيارات الإسعاف, سيارات, عدد السيارات"
        "| fleet, flotte, parc, voitures, teams, équipes, أسطول, إسعاف, إسعافات",
    ),
    "hours": Role(
        N_("Hours"),
        "opening hours, opening times, lab hours, working hours, business hours, horaires, horaire, heures ouverture,"
        "horaires ouverture, plage horaire, أوقات العمل, ساعات العمل, توقيت العمل, أوقات الفتح, التوقيت, الدوام"
        "| hours, heures, schedule, open, ouvert, أوقات",
    ),
    "opens": Role(
        N_("Opens"),
        "opens, opens at, opening, opening time, ouverture, heure ouverture, ouvre, يفتح, الفتح, وقت الفتح"
        "| open, ouvert",
    ),
    "closes": Role(
        N_("Closes"),
        "closes, closes at, closing, closing time, fermeture, heure fermeture, يغلق, الغلق, الإغلاق, وقت الغلق,"
        "وقت الإغلاق | close, ferme, until, jusqu'à, cut off, deadline, heure limite, حتى",
    ),
    "trust": Role(N_("How sure the position is"), "| position, precision, accuracy, fiabilité, دقة الموقع, دقة, موقع"),
}

POSITION = ("lat", "lon", "position")
ADDRESS_PARTS = ("street_number", "address", "quarter", "town", "postcode", "province")
NAME_PARTS = ("name", "first_name", "last_name")
# A span of time in one column, and its two ends in a column each.
AVAILABILITY = ("availability", "not_before", "not_after")
HOURS = ("hours", "opens", "closes")
QUESTIONS = (*SYMPTOMS, *RISKS)
ANSWER_ROLES = (*QUESTIONS, "symptoms")
# Several columns may hold each of these.
JOINED = (*ADDRESS_PARTS, "note", "age", *ANSWER_ROLES)
_SLOTS = {"rank": "score", "service_s": "service_min"}

PRECISIONS = ("exact", "street", "neighbourhood", "delegation", "not_found")

TRUST_WORDS = {
    "known": "known, exact, connue, connu, exacte, معروف, دقيق",
    "approximate": "approximate, approx, approximative, approximatif, تقريبي",
    "assumed": "assumed, supposée, supposé, مفترض",
}


def slot_of(role: str) -> str:
    """The field that a role fills. A list has a score or a rank, not both."""
    return _SLOTS.get(role, role)


def site_kind(text: str) -> str | None:
    return _named_by(text, SITE_KINDS)


def position_trust(text: str) -> str | None:
    return _named_by(text, TRUST_WORDS)


def _named_by(text: str, listings: Mapping[str, str]) -> str | None:
    for name in (phrase(text), *(word for word in words(text) if len(word) > 1)):
        for value, listing in listings.items():
            if name in phrases(listing):
                return value
    return None


def role_label(role: str) -> str:
    found = PATIENT_ROLES.get(role) or SITE_ROLES.get(role)
    return _(found.label) if found else role
