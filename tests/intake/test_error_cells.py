"""A cell that shows an error, or has no value stored, is no blank; a hidden row is no secret."""

import io

import xlwt
from odf import opendocument, table, text

from tests.days import shared
from tests.intake.lists import codes, patients, repacked, xlsx

HEADER = ["lat", "lon", "fever", "score"]


def held(found):
    return [(finding.row, finding.column, finding.code, finding.text) for finding in found.findings if finding.blocks]


def test_the_shared_workbook():
    found = patients(shared("inputs/error-cells.xlsx").read_bytes())
    assert [(patient.id, bool(patient.faults)) for patient in found.patients] == [
        *(("007", True), ("008", True), ("009", True), ("010", False))
    ]


def test_xlsx():
    def hide(sheet):
        sheet.row_dimensions[2].hidden = True

    rows = [HEADER, *([36.8, 10.2, "yes", score] for score in (5, "#REF!", "#N/A", "=A2*2"))]
    found = patients(xlsx({"Notice": [["#REF!"]], "Appels": rows}, hide))
    assert held(found) == [
        (3, "score", "error_cell", "#REF!"),
        (4, "score", "error_cell", "#N/A"),
        (5, "score", "no_stored_value", "=A2*2"),
    ]
    assert ([patient.score for patient in found.patients], codes(found)[0]) == (
        [5, None, None, None],
        (2, "hidden_row"),
    )


def test_a_stored_value_counts_unless_it_is_a_zero_that_awaits_calculation():
    def stored(*values):
        def fill(xml):
            for value in values:
                xml = xml.replace(b"<v />", b"<v>%d</v>" % value, 1).replace(b"<v></v>", b"<v>%d</v>" % value, 1)
            return xml

        rows = [HEADER[:2] + HEADER[3:], [36.8, 10.2, 5], *[[36.8, 10.2, "=1+1"]] * 2]
        return patients(repacked(xlsx({"A": rows}), "xl/worksheets/sheet1.xml", fill))

    assert [patient.score for patient in stored(2, 0).patients] == [5, 2, 0]
    assert [code for _row, code in codes(stored(0, 0))] == ["no_stored_value"] * 2


def test_xls():
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Appels")
    for row, cells in enumerate([HEADER, [36.8, 10.2, "yes", 5], [36.8, 10.2, "yes"]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.row(2).set_cell_error(3, "#DIV/0!")
    sheet.row(1).hidden = True
    file = io.BytesIO()
    workbook.save(file)
    assert codes(patients(file.getvalue())) == [(2, "hidden_row"), (3, "error_cell")]


def test_ods():
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Appels")
    start = ["36.8", "10.2", "yes"]
    for index, cells in enumerate([HEADER, [*start, "5"], start, start]):
        row = table.TableRow(parent=sheet, visibility="filter" if index == 1 else "visible")
        for cell in cells:
            text.P(text=cell, parent=table.TableCell(parent=row, valuetype="string"))
        if index == 2:
            text.P(text="Err:502", parent=table.TableCell(parent=row, formula="of:=1/0", valuetype="float", value=0))
        if index == 3:
            table.TableCell(parent=row, formula="of:=1+1")
    document.spreadsheet.addElement(sheet)
    file = io.BytesIO()
    document.write(file)
    assert codes(patients(file.getvalue())) == [(2, "hidden_row"), (3, "error_cell"), (4, "no_stored_value")]


def test_errors_that_were_saved_as_text():
    rows = [
        "36.8;10.2;;A;5",
        "36.8;10.2;;A2;#VALEUR!",
        "#N/A;#N/A;La Marsa;B;5",
        "36.8;10.2;;#REF!;5",
        "#NOM?;10.2;;C;5",
    ]
    found = patients("\n".join(["lat;lon;adresse;nom;score", *rows]))
    assert codes(found) == [(3, "error_cell"), (4, "address_used"), (5, "error_cell"), (6, "error_cell")]
    assert [bool(patient.faults) for patient in found.patients] == [False, True, False, False, True]
