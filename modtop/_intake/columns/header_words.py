"""The words that stand around a column's name in its header, and whether they speak for a reading or against it."""

from modtop._intake.vocabulary import ADDRESS_PARTS, ANSWER_ROLES, AVAILABILITY, HOURS, POSITION, QUESTIONS, SITE_KINDS

SMALL_WORDS = "of, the, and, or, in, a, de, du, des, d, la, le, l, et, ou, en, au, sur, s, و, أو, في"

# What makes a question of a name: "Quel est votre nom ?"
ASKING = (
    "what, which, is, are, your, his, her, their, do, does, did, you, he, she, have, has, any, please, enter, select,"
    "tick, check, all, that, apply, following, these, current, currently, experiencing, suffer, from, quel, quelle,"
    "quels, quelles, est, sont, votre, vos, son, sa, ses, avez, êtes, vous, t, il, elle, un, une, les, veuillez, merci,"
    "indiquer, indiquez, saisir, cochez, suivants, ces, actuel, actuelle, actuels, actuellement, présentez, présente,"
    "souffrez, ressentez, q, هل, ما, هو, هي, كم, لديك, لديه, عندك, تعاني, يعاني, من, يرجى, أدخل, التي, منها"
)

PATIENT = "patient, patients, patiente, malade, person, personne, beneficiary, bénéficiaire, مريض, مريضة, مصاب"
CALLER = "caller, appelant, appelante, respondent, répondant, متصل"
SITE = "site, " + ", ".join(SITE_KINDS.values())

_HOME = "home, house, household, residence, address, addresses, domicile, maison, foyer, adresse, منزل, سكن"
_FOR_SCORE = (
    "screening, assessment, questionnaire, dépistage, évaluation, sanitaire, health, santé, news, total, final,"
    "finale, overall, global, globale, calculated, computed, calc, calculé, assigned, attribué, attribuée, given,"
    "value, valeur, clinical, clinique, medical, médical, médicale, covid, risk, risque, triage, tri, priority,"
    "priorité, urgency, urgence, severity, gravité, sévérité, vulnerability, vulnérabilité, level, niveau, degré,"
    "category, catégorie, class, classe, code, colour, color, couleur, index, indice, points, pts, score, call, appel,"
    "case, cas, visit, visite, symptom, symptoms, symptômes, out, num, indicator, مستوى, درجة, مجموع, نهائي, نهائية,"
    "إجمالي, فرز, خطورة, أولوية, حالة"
)
# Beside these, a name still means what it does alone.
HARMLESS = {
    **dict.fromkeys(
        POSITION,
        f"{_HOME}, gps, geo, geopoint, geolocation, location, position, coord, wgs, utm, zone, epsg, lambert, m, n, e",
    ),
    **dict.fromkeys(("score", "rank"), _FOR_SCORE),
    "service_min": f"{_HOME}, estimated, expected, planned, needed, on, site, place, passage, stop, average, moyenne,"
    "at, per, test, estimé, estimée, prévu, prévue, nécessaire, par, chez, intervention, soins, visit, visite, time,"
    "min, mins, mn, minutes, h, hours, heures, sec, secs, seconds, secondes, متوقعة, مقدرة, دقائق, دقيقة, ثواني",
    **dict.fromkeys(
        AVAILABILITY,
        f"{_HOME}, visit, visite, passage, prélèvement, test, for, pour, time, times, hours, heure, heures, horaire,"
        "horaires, preferred, best, requested, souhaité, souhaitée, préféré, préférée, demandé, demandée, hh, mm,"
        "زيارة, للزيارة",
    ),
    **dict.fromkeys(HOURS, "time, times, heure, heures, réception, reception, hh, mm"),
    "age": "years, year, months, days, weeks, ans, années, mois, jours, semaines, y, m, j, yrs, approximate, group,"
    "band, range, tranche, groupe, classe, سنوات, أشهر, أيام, فئة",
}

_STAFF = (
    "agent, agente, agents, operator, opérateur, opératrice, téléopérateur, téléconseiller, conseiller, standardiste,"
    "enquêteur, enquêtrice, interviewer, enumerator, collector, investigator, submitter, submitted, user, username,"
    "utilisateur, staff, clerk, officer, supervisor, superviseur, régulateur, dispatcher, médecin, doctor, dr,"
    "physician, clinician, nurse, infirmier, infirmière, responsable, responsible, manager, directeur, driver,"
    "chauffeur, by, saisi, saisie, reporting, reporter, déclarant, device, appareil, ip, عون, موظف, طبيب, ممرض, مشغل"
)
_RELATIVES = (
    "father, mother, parent, spouse, husband, wife, relative, kin, guardian, member, père, mère, conjoint, époux,"
    "épouse, tuteur, accompagnant, accompagnateur, membre, entourage, familiaux, familial, أب, والد, والدة, ولي,"
    "مرافق, قريب"
)
MAIL = "email, mail, courriel, messagerie, électronique, mac, web, إلكتروني"
_WHEN = "date, heure, timestamp, datetime, horodatage, تاريخ"
_ELSEWHERE = (
    "old, previous, former, birth, work, workplace, employer, school, travel, visited, destination, ancien, ancienne,"
    "naissance, travail, employeur, école, voyage, séjour, ولادة, عمل, سفر"
)
_FORM = "form, formulaire, survey, questionnaire, instance, meta, review, redcap, event, program, استمارة"
_CALL = "call, calls, appel, appels, talk, conversation, communication, entretien, interview, مكالمة, اتصال"
_CLOSED = (
    "unavailable, unavailability, absent, absence, away, indisponible, indisponibilité, indisponibilités, non, pause,"
    "break, غير, عدم, غياب"
)
_FACILITY = "hospital, hôpital, facility, établissement, organisation, organization, org, orgunit, laboratory, مستشفى"

# With one of these, the column is about someone or something else.
AGAINST = {
    "id": f"{_STAFF}, {_WHEN}, {MAIL}, type, version, xform, location, lits, beds",
    **dict.fromkeys(
        ("name", "first_name", "last_name"),
        f"{_STAFF}, {_RELATIVES}, {MAIL}, {_FORM}, file, fichier, disease, maladie, vaccine, vaccin, emergency,"
        "urgence, location, adm, district, region, city, ville, quartier, street, rue, country, pays, sheet, stage",
    ),
    "phone": f"{_STAFF}, owner, type",
    **dict.fromkeys(
        ADDRESS_PARTS,
        f"{_STAFF}, {_RELATIVES}, {MAIL}, {_WHEN}, {_ELSEWHERE}, {_FORM}, type, health, altitude, accuracy, precision",
    ),
    **dict.fromkeys(
        POSITION,
        f"{_STAFF}, {_ELSEWHERE}, start, début, report, submission, background, audit, accuracy, altitude, precision,"
        "photo, image",
    ),
    **dict.fromkeys(
        ("score", "rank"),
        f"{_WHEN}, complete, completed, complet, completeness, complétude, status, statut, version, id, time,"
        "duration, durée, satisfaction, nps, csat, quality, qualité, recaptcha, fraud, duplicate, quiz, feedback,"
        "contact, phone, tel, téléphone, kg, old, previous, ancien, pain, douleur, glasgow, gps, confidence, match,"
        "رضا, هاتف, كغ",
    ),
    "service_min": f"{_CALL}, {_FORM}, {_WHEN}, {_STAFF}, phone, téléphonique, téléphone, wait, waiting, hold, queue,"
    "ring, handle, handling, wrap, response, completion, audit, recording, audio, travel, attente, sonnerie,"
    "traitement, réponse, remplissage, enregistrement, trajet, voyage, séjour, stay, days, jours, symptom, symptoms,"
    "symptômes, illness, maladie, fever, fièvre, cough, toux, isolation, isolement, quarantine, contact, exposure,"
    "exposition, أيام, أعراض, انتظار, مرض",
    **dict.fromkeys(("age", "age_unit"), f"{_STAFF}, {_RELATIVES}, gestational, gestationnel, grossesse, pregnancy"),
    "birth_date": f"{_STAFF}, {_RELATIVES}, place, lieu, country, pays, weight, poids, مكان",
    **dict.fromkeys(
        ANSWER_ROLES,
        f"{_WHEN}, duration, durée, onset, début, combien, many, nombre, number, count, rate, fréquence, consent,"
        "consentement, agree, accepte, acceptez, permission, complete, vaccin, vaccine, مدة, عدد, موافقة",
    ),
    "condition": f"{_WHEN}, onset, début, nombre, number, count, consent, consentement, complete, vaccin, vaccine",
    **dict.fromkeys(
        AVAILABILITY,
        f"{_CALL}, {_STAFF}, {_FORM}, {_CLOSED}, appeler, rappel, rappeler, callback, joignable, phone, téléphone,"
        "timestamp, horodatage, submission, symptom, symptoms, symptômes, fever, fièvre, onset, result, résultat,"
        "arrival, arrivée, ambulance, vehicle, véhicule, oxygen, oxygène, laboratory, laboratoire, أعراض, للاتصال",
    ),
    **dict.fromkeys(HOURS, f"{_CALL}, {_CLOSED}, date, year, année, days, jours, visites, visiting, تاريخ, أيام"),
    "household": f"{_STAFF}, size, members, member, count, head, income, contact, cases, taille, nombre, nb, nbre,"
    "personnes, membres, effectif, chef, revenu, cas, situation, type, épidémique, contamination, عدد, أفراد, حجم, رب",
    **dict.fromkeys(("capacity", "ambulances"), f"{_WHEN}, old, previous, ancien, lits, beds"),
}
# On a list of patients only, since a site's own name and address do hold such words.
AGAINST_FOR_PATIENTS = {
    **dict.fromkeys(("id", "name", "phone", *POSITION, *ADDRESS_PARTS), f"{_FACILITY}, centre, center, depot"),
    **dict.fromkeys(set(QUESTIONS) - {"contact"}, _RELATIVES),
}

# Columns that a form tool fills by itself, by a header that gives the tool away.
FORM_OWN_COLUMNS = {
    "response id, responseid, response type": "location latitude, location longitude, duration in seconds",  # Qualtrics
    "completion time, start time, heure de début, heure de fin, وقت البدء, وقت الإكمال": "name, nom, اسم",  # Microsoft
}
# A list with one of these is a log of calls or of forms, where a bare "duration" is the length of each.
LOG_WORDS = f"{_CALL}, agent, operator, opérateur, start, end, début, fin, timestamp, horodateur, submission, submitted"

# Words for a span of time, and for which of its ends a column holds.
SPAN_WORDS = {
    "availability": "availability, available, free, window, slot, tw, disponibilité, disponibilités, disponible, dispo,"
    "libre, créneau, plage, fenêtre, توفر, متوفر, متاح, تواجد, متواجد",
    "hours": "hours, open, opening, closing, horaire, horaires, ouvert, ouverture, fermeture, عمل, توقيت, دوام, مفتوح",
}
FROM_WORDS = (
    "from, start, begin, after, earliest, min, début, partir, dès, après, ouverture, opening, بداية, ابتداء, بعد"
)
UNTIL_WORDS = "to, until, till, end, before, latest, max, fin, jusqu, avant, fermeture, closing, نهاية, إلى, حتى, قبل"
BARE_END_WORDS = f"{FROM_WORDS}, {UNTIL_WORDS}, de, du, à, au, من, time, heure, h, وقت, ساعة"

# Words of a score's header under which 1 may be the most urgent or the least.
PRIORITY_WORDS = "priority, priorité, prio, urgency, urgence, triage, tri, أولوية, فرز, استعجال"
PLAIN_SCORE_WORDS = "score, scores, points, pts, نقاط, سكور"
# Of a column that holds levels in words, though numbers under it could be anything.
LEVEL_WORDS = "level, niveau, category, catégorie, class, classe, colour, color, couleur, risk, risque, مستوى, صنف, لون"

# One of these makes a "contact" an exposure, unlike "May we contact you?"
EXPOSURE_WORDS = (
    "with, case, cases, covid, positive, confirmed, infected, sick, known, recent, risk, history, exposure, avec, cas,"
    "positif, positive, confirmé, malade, infecté, connu, récent, risque, notion, exposition, مع, حالة, مصاب, بمصاب,"
    "مخالطة, خالط, خالطت, مخالط"
)
# Over cells that look like telephone numbers.
NUMBER_WORDS = "number, no, num, numéro, call, appel, appeler, رقم, نومرو"

# Numbers under one of these are no ages.
MEASURES = (
    "weight, kg, height, cm, pulse, bpm, spo, saturation, oxygen, rate, pressure, duration, seconds, min, altitude,"
    "accuracy, precision, score, poids, taille, pouls, fréquence, tension, durée, secondes, poste, وزن, طول, نبض, مدة"
)

# A yes under one of these is no symptom that was missed.
NOT_CLINICAL = (
    f"{_FORM}, {_CALL}, we, nous, recontact, recontacter, consent, consentement, consents, agree, accept, accepte,"
    "acceptez, accord, autorise, autorisez, permission, complete, completed, complet, status, statut, valid, validé,"
    "validation, verified, vérifié, deleted, active, actif, finished, done, edits, version, index, id, count, number,"
    "nombre, attachments, progress, vaccinated, vaccine, vaccination, vacciné, vaccinée, vaccin, dose, doses, sex,"
    "sexe, gender, genre, insured, insurance, assuré, cnam, callback, rappel, rappeler, rappelé, sms, whatsapp,"
    "available, disponible, étage, floor, ascenseur, tested, test, testé, none, no, aucun, aucune, rien, ras,"
    "asymptomatic, asymptomatique, unknown, nsp, smoker, smoking, tabac, fumeur, tabagisme, pregnant, pregnancy,"
    "enceinte, grossesse, موافقة, أوافق, توافق, ملقح, تلقيح, جنس, لا, شيء, تدخين, حامل"
)
