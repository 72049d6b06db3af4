"""What a column can hold, and the names that people give it in English, French and Arabic.

Case, accents, punctuation, word order and small words do not matter. The names after a "|" are weaker: they give
way to the others, and count only if the column's cells fit.
"""

from typing import NamedTuple

from modtop._i18n import N_, _


class Role(NamedTuple):
    label: str
    names: str


_PLACE = {
    "id": Role(
        N_("Id"),
        "id, identifier, identifiant, identification, معرف, رقم المعرف | no, n, nr, nb, num, number, numéro, code, ref,"
        "reference, no dossier, numéro dossier, dossier, file number, case number, no ordre, numéro ordre, matricule,"
        "cin, no cin, feature id, fid, رقم, عدد, ع ر, العدد الرتبي, رمز, رقم الملف, مرجع, رقم بطاقة التعريف",
    ),
    "name": Role(
        N_("Name"),
        "name, full name, nom, nom complet, nom prénom, noms prénoms, name surname, اسم, الاسم واللقب, الاسم الكامل"
        "| patient, patiente, malade, caller, appelant, identité, label, libellé, désignation, intitulé, مريض, تسمية",
    ),
    "lat": Role(N_("Latitude"), "lat, latitude, gps lat, gps latitude, خط العرض, دائرة العرض | y, coord y, عرض"),
    "lon": Role(
        N_("Longitude"), "lon, lng, long, longitude, gps lon, gps long, gps longitude, خط الطول | x, coord x, طول"
    ),
    "position": Role(
        N_("Both coordinates, or a map link"),
        "gps, coordinates, coords, coordonnées gps, gps coordinates, position gps, point gps, lat lon, lat lng,"
        "lat long, latitude longitude, geometry, wkt, geolocation, géolocalisation, map link, google maps,"
        "lien google maps, lien carte, إحداثيات, الموقع الجغرافي, رابط الخريطة, خط العرض والطول, خط العرض وخط الطول"
        "| coordonnées, position, location, localisation, emplacement, link, lien, url, map, maps, carte, point, geo,"
        "geom, x y, موقع, رابط, خريطة",
    ),
    "street_number": Role(
        N_("House number"), "house number, street number, no rue, numéro rue, no voie, numéro voie, رقم المنزل"
    ),
    "address": Role(
        N_("Address"),
        "address, addr, adresse, adr, address line, street address, home address, adresse complète, full address,"
        "complément adresse, domicile, street, rue, voie, avenue, résidence, immeuble, building, عنوان, نهج, شارع,"
        "مقر السكنى, مكان الإقامة | location, localisation, lieu, place, emplacement, مكان, موقع",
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
    "fever": Role(N_("Fever"), "fever, fièvre, حمى, حمة, سخانة, ارتفاع الحرارة | temperature, حرارة"),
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
        "comorbidités, antécédents, état de santé, problème de santé, pathologie, مرض مزمن, أمراض مزمنة, الحالة الصحية"
        "| condition, conditions, health, santé, maladie, مرض",
    ),
    "contact": Role(
        N_("Close contact with a confirmed case"),
        "close contact, confirmed case, contact case, contact étroit, contact proche, cas contact, cas confirmé,"
        "cas positif, contact cas, contact covid, مخالطة, مخالط, حالة مؤكدة, اتصال وثيق"
        "| contact, exposure, exposition, اتصال",
    ),
    "travel": Role(
        N_("Recent travel to a hot spot"),
        "recent travel, travel history, hot spot, hotspot, travelled, traveled, voyage, voyage récent, zone à risque,"
        "سفر, سافر, سافرت | travel, déplacement, séjour",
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
        "| contact, contact number, whatsapp",
    ),
    "score": Role(
        N_("Score"),
        "score, scores, triage score, score triage, urgency score, score urgence, priority score, score priorité,"
        "نقاط, عدد النقاط, مجموع النقاط | points, pts, priority, priorité, urgency, urgence, severity, gravité, triage,"
        "note, weight, profit, prize, درجة, نتيجة, أولوية, درجة الأولوية, درجة الخطورة, خطورة, تقييم, نقطة, سكور",
    ),
    "service_min": Role(
        N_("Visit time (min)"),
        "service min, service minutes, service time, service duration, visit time, visit min, visit duration, duration,"
        "durée, durée visite, durée service, durée prélèvement, temps service, temps visite, temps sur place,"
        "مدة, مدة الزيارة, مدة الخدمة, وقت الخدمة, زمن الخدمة | service, minutes, min, temps, دقائق",
    ),
    "note": Role(
        N_("Note"),
        "notes, comment, comments, remark, remarks, remarque, remarques, commentaire, commentaires, observation,"
        "observations, obs, ملاحظة, ملاحظات | note, description",
    ),
    "must_visit": Role(N_("Must visit"), "must visit, visite obligatoire, زيارة إلزامية | must, obligatoire, إلزامي"),
    "excluded": Role(N_("Excluded"), "excluded, exclude, exclu, exclue, exclure, مستبعد, مستثنى"),
    "days_waited": Role(N_("Days waited"), "days waited, days waiting, jours attente, أيام الانتظار"),
    "precision": Role(N_("Precision of the position"), "| precision, دقة"),
    "age": Role(N_("Age"), "age, عمر, سن"),
    "birth_date": Role(
        N_("Date of birth"),
        "date of birth, birth date, birthday, dob, birth, born, year of birth, date de naissance, naissance, ddn,"
        "date naiss, né le, née le, né e le, année de naissance,"
        "تاريخ الولادة, تاريخ الميلاد, سنة الولادة, سنة الميلاد",
    ),
    "symptoms": Role(N_("List of symptoms"), "symptoms, symptômes, signes, signes cliniques, أعراض"),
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
    "trust": Role(N_("How sure the position is"), "| position, precision, accuracy, fiabilité, دقة الموقع, دقة, موقع"),
}

POSITION = ("lat", "lon", "position")
ADDRESS_PARTS = ("street_number", "address", "quarter", "town", "postcode", "province")
# Several columns may hold each of these; their cells are joined.
JOINED = (*ADDRESS_PARTS, "note", "symptoms")

TRUST_WORDS = {
    "known": "known, exact, connue, connu, exacte, معروف, دقيق",
    "approximate": "approximate, approx, approximative, approximatif, تقريبي",
    "assumed": "assumed, supposée, supposé, مفترض",
}

SMALL_WORDS = "of, the, and, or, in, a, de, du, des, d, la, le, l, et, ou, en, au, sur, s, و, أو, في"
SUBJECTS = "patient, patients, patiente, malade, caller, appelant, مريض, متصل, site, " + ", ".join(SITE_KINDS.values())
# A longer header with one of these is about something else: "Adresse e-mail", "Nom du médecin".
OTHER_SUBJECTS = (
    "email, mail, courriel, ip, date, heure, médecin, doctor, agent, operator, opérateur, père, mère, father, mother,"
    "responsable, manager, directeur, ancien, old, previous, lits, beds, accuracy, altitude, بريد, تاريخ, طبيب, أب, أم"
)


def role_label(role: str) -> str:
    found = PATIENT_ROLES.get(role) or SITE_ROLES.get(role)
    return _(found.label) if found else role
