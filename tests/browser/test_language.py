import io
import re

from playwright.sync_api import expect
from pypdf import PdfReader


def switch(browser, name):
    browser.page.get_by_role("radio", name=name).click()
    browser.settle()


def test_the_browser_s_language_comes_first_and_a_choice_outlasts_it(app):
    french = app.another(locale="fr-TN").open("patients")
    french.see("Hôpitaux et flotte")
    french.see("Mo par fichier")  # Streamlit's own text
    french.upload(("list.csv", b"Nom,lat,lon,score\n" + b"Essai,36.8,10.2,5\n" * 80))
    french.see(re.compile(r"1,\d\sko"))
    french.see(re.compile(r"Colonnes lues\s: Nom ·"))
    french.click("Annuler")

    switch(french, "العربية")
    french.see("ميغابايت للملف")
    expect(french.page.locator("html")).to_have_attribute("dir", "rtl")
    expect(french.page.get_by_test_id("stDataFrame").first).to_have_css("direction", "ltr")
    heading = french.page.get_by_role("heading", name="المرضى")
    expect(heading).to_have_css("text-align", "right")

    french.reload()
    expect(heading).to_be_visible()
    french.goto("ماذا لو")
    french.see("لا توجد خطة بعد.")
    french.goto("المرضى")

    switch(french, "English")
    french.see("MB per file")
    expect(french.page.locator("html")).to_have_attribute("dir", "ltr")


def test_a_language_that_we_lack_gives_english_whatever_another_browser_chose(app):
    app.another(locale="ar").open("history").see("السجل")
    app.another(locale="de-DE").open("history").see("Hospitals and fleet")


def test_downloads_speak_the_browser_s_language(app):
    french = app.another(locale="fr").open()
    french.optimize()
    assert french.download("CSV").decode("utf-8-sig").startswith('Ambulance;"N° d’arrêt";Arrivée;')
    french.click("Autres")
    summary = PdfReader(io.BytesIO(french.download("Synthèse sans données personnelles (PDF)")))
    assert "Synthèse des tests à domicile" in summary.pages[0].extract_text()


def test_a_decimal_comma_is_not_dropped_from_a_number(app):
    french = app.another(locale="fr").open("travel")
    field = french.page.get_by_label("Facteur de circulation", exact=True)
    field.fill("")
    field.press_sequentially("1,5")
    expect(field).to_have_value("1.5")
