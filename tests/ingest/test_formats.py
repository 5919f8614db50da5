"""Old workbooks, OpenDocument, Word and PDF."""

import re

import docx
import pytest
from odf import opendocument, table, text
from PIL import Image
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Frame, FrameBreak, PageTemplate, Paragraph, Table
from support import put, read
from table_files import save

import thermobench

HEXANE = [["Table 1. Vapor pressure of hexane"], ["T/K", "p/kPa"], ["300.2", "22.1"], ["310.2", "33.1"]]
PROSE = "The aqueous solutions were analysed at 298 K by gas chromatography, which showed 99.5 % in 3 of 4 runs. " * 4


def pressures(tables):
    return tables["vapor_pressure"].groupby("compound")["pressure_pa"].agg(list).to_dict()


@pytest.mark.parametrize("suffix", [".xls", ".ods", ".docx"])
def test_each_is_read_and_a_damaged_one_is_refused(suffix, tmp_path):
    path = save(HEXANE, tmp_path / f"a{suffix}")
    rows = read(path)["vapor_pressure"]
    assert (list(rows["pressure_pa"]), list(rows["row"])) == ([22100, 33100], [3, 4])
    content = path.read_bytes()
    for cut in (10, len(content) // 3):
        assert list(read(put(path, content[:cut]))["rejects"]["kind"]) == ["file"]


@pytest.mark.parametrize(
    "content", ["hexane\nT/K\tp/kPa\n300.2\t22.1\n", "<html><p>hexane<table><tr><td>T/K<td>p/kPa<tr><td>300.2<td>22.1"]
)
def test_text_that_an_instrument_saves_as_xls(content, tmp_path):
    assert list(read(put(tmp_path / "a.xls", content))["vapor_pressure"]["pressure_pa"]) == [22100]


def test_a_cell_that_is_repeated_without_end_is_refused(tmp_path):
    book, sheet, row = opendocument.OpenDocumentSpreadsheet(), table.Table(), table.TableRow(numberrowsrepeated=10**6)
    row.addElement(cell := table.TableCell(valuetype="float", value=1, numbercolumnsrepeated=16_000))
    cell.addElement(text.P(text="1"))
    sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.save(tmp_path / "a.ods")
    assert "cells, the limit" in read(tmp_path / "a.ods")["rejects"]["reason"][0]


def test_words_merged_cells_and_raised_powers(tmp_path):
    document = docx.Document()
    cells = document.add_table(3, 3).cell
    cells(0, 0).merge(cells(1, 0)).text = "T/K"
    cells(0, 1).merge(cells(0, 2)).text = "p/Pa"
    for (line, at), value in {(1, 1): "hexane", (1, 2): "heptane", (2, 0): "300.2", (2, 1): "22100"}.items():
        cells(line, at).text = value
    cells(2, 2).paragraphs[0].add_run("6.7×10")
    cells(2, 2).paragraphs[0].add_run("3").font.superscript = True
    document.save(tmp_path / "a.docx")
    assert pressures(thermobench.check(tmp_path / "a.docx")) == {"hexane": [22100], "heptane": [6700]}


def test_a_pdfs_rows_are_shown_and_count_only_once_confirmed(tmp_path):
    path = save(HEXANE, tmp_path / "a.pdf")
    assert "vapor_pressure" not in read(path)
    shown = thermobench.check(path, write_csv=tmp_path / "a.csv")
    assert pressures(shown) == pressures(thermobench.check(tmp_path / "a.csv")) == {"hexane": [22100, 33100]}
    assert "Nothing looks wrong" not in " ".join(shown["verdict"]["verdict"])
    (line,) = re.findall("`(confirmed = .*?)`", shown["rejects"]["reason"].item())
    assert len(read(path, line)["vapor_pressure"]) == 2
    assert "vapor_pressure" not in read(save([*HEXANE, ["320.2", "48.6"]], path), line)
    with pytest.raises(thermobench.InputError, match="exists"):
        thermobench.check(path, write_csv=tmp_path / "a.csv")


def test_the_tables_of_a_paper_in_two_columns(tmp_path):
    def paragraph(words):
        return Paragraph(words, getSampleStyleSheet()["Normal"])

    pairs = [["1-octanol", "", "1-nonanol", ""], ["T/K", "p/kPa"] * 2, ["370.2", "2.21", "380.2", "1.85"]]
    centered = [("SPAN", (0, 0), (1, 0)), ("SPAN", (2, 0), (3, 0)), ("ALIGN", (0, 0), (-1, -1), "CENTER")]
    powers = [["T/K", "p/Pa"], ["300.2", paragraph("6.7 × 10<super size=7>3</super>")], ["310.2", "10700"]]
    left = [paragraph(PROSE), paragraph("Table 1. Vapor pressures of alcohols"), Table(pairs, style=centered)]
    right = [paragraph("Table 2. Vapor pressure of heptane"), Table(powers, 80), paragraph(PROSE), paragraph(PROSE)]
    columns = PageTemplate(frames=[Frame(40, 40, 245, 760), Frame(310, 40, 245, 760)])
    BaseDocTemplate(str(tmp_path / "a.pdf"), pageTemplates=[columns]).build(
        [*left, paragraph(PROSE), FrameBreak(), *right]
    )
    shown = thermobench.check(tmp_path / "a.pdf")
    assert pressures(shown) == {"octan-1-ol": [2210], "nonan-1-ol": [1850], "heptane": [6700, 10700]}
    assert "flags" not in shown


@pytest.mark.parametrize("recognized", ["", "T/K p/kPa"])
def test_a_scan_is_refused_as_one(recognized, tmp_path):
    page = Canvas(str(tmp_path / "a.pdf"))
    page.drawInlineImage(Image.new("L", (60, 85), 255), 0, 0, 595, 842)
    page.drawString(100, 700, recognized)
    page.save()
    assert "is a scan" in read(tmp_path / "a.pdf")["rejects"]["reason"][0]
