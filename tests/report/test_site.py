"""The report in a real browser, from a file."""

import re
import shutil

import pytest
from playwright.sync_api import sync_playwright
from support import HEADER, put, series

import thermobench

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")


@pytest.fixture
def page():
    """A phone."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, problems = browser.new_page(viewport={"width": 375, "height": 800}, offline=True, has_touch=True), []
        page.on("pageerror", problems.append)
        page.on("requestfailed", problems.append)
        yield page
        browser.close()
    assert not problems


def opened(page, database, name="index.html"):
    page.goto((database / "reports" / name).as_uri())


def look_up(page, database, text, start="index.html"):
    """By keyboard alone."""
    opened(page, database, start)
    page.get_by_label("Find a compound").fill(text)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def at_pressure(page, number, unit):
    page.get_by_label("Unit of pressure").select_option(unit)
    page.locator("[name=p]").fill(number)
    return float(page.locator("[name=t]").input_value()), page.inner_text("output")


def test_every_kind_of_page_fits_a_phone_shows_no_column_name_and_leads_somewhere(page, database):
    reports = database / "reports"
    for path in [
        *reports.glob("*.html"),
        *(min(reports.glob(f"{kind}/*")) for kind in ("systems", "compounds", "comparison")),
    ]:
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path.name
        assert not any("_" in text for text in page.locator("th, h1, h2, summary").all_text_contents()), path.name
        links = page.evaluate("[...document.links].map(link => link.getAttribute('href'))")
        files = (link.partition("#")[0] for link in links if "://" not in link and link != "#main")
        assert all((path.parent / file).is_file() for file in files), path.name


def test_which_model_for_a_c20_acid_at_5_mbar(page, database):
    leader = thermobench.compare("fatty_acid", league="structure", workspace=database)["model"][0]
    opened(page, database)
    assert f"the best is {leader}, off by" in page.inner_text("main") and page.locator(".plot .point").count()
    look_up(page, database, "C20 acid")
    assert page.inner_text("h1") == "arachidic acid" and leader in page.inner_text("#advice")
    assert re.search(r"Good to .* in pressure, or ±[\d.]+ K", at_pressure(page, "5", "mbar")[1])


def test_the_boiling_point_of_methyl_oleate_at_10_mbar_and_whose_data(page, database):
    look_up(page, database, "ME-C18:1")
    t, text = at_pressure(page, "10", "mbar")
    ours = thermobench.predict_boiling_point("methyl oleate", "10mbar", workspace=database).iloc[0]
    assert t == pytest.approx(ours["temperature_k"], abs=0.006) and f"±{ours['band_k']:.2g} K" in text
    assert "Behind it: NIST Chemistry WebBook" in text and page.locator(".ytitle").first.text_content() == "P, mbar"
    page.locator("[name=t]").fill("320")
    assert re.search(r"Behind it: .+ \(2017\)", page.inner_text("#calculator output"))
    page.locator("[name=t]").fill("450")
    expected = thermobench.fluid("methyl oleate", workspace=database).vapor_pressure(450.0) / 100
    assert float(page.locator("[name=p]").input_value()) == pytest.approx(expected, rel=1e-4)


def test_why_a_point_was_dropped(page, database):
    query = "FROM vapor_pressure WHERE compound = 'butanoic acid' AND temperature_k = 435.25"
    reason = thermobench.sql(query, workspace=database)["reason"][0]
    look_up(page, database, "107-92-6")
    assert reason in page.locator("details:has-text('dropped, and why') tr:has-text('435.25')").inner_text()


def test_a_ranking_is_chosen_and_saved(page, database):
    opened(page, database, "comparison.html")
    page.get_by_label("Family").select_option("fatty esters")
    with page.expect_navigation():
        page.click("text=Show")
    assert page.inner_text("h1") == "Vapor pressure of fatty esters" and page.locator(".plot .main-svg").count() >= 5
    for form, start in (("svg", "<svg"), ("csv", '"Rank","Model"'), ("md", "| Rank |"), ("tex", r"Error, \%")):
        with page.expect_download() as saved:
            page.locator(f"[data-save={form}]").first.click()
        assert start in saved.value.path().read_text()


def test_users_text_stays_text(page, workspace):
    text = "</script><b id=mine>it's</b> <a href=x>"
    put(workspace / "raw/odd.csv", HEADER + series("octane", doi="", name=text))
    put(workspace / "raw/odd.toml", f'citation = "{text}"\nkeep_unidentified = true\n')
    thermobench.refresh(workspace=workspace)
    page.goto((workspace / "reports/compounds.html").as_uri())
    page.get_by_role("link", name=text).click()
    page.wait_for_selector(".plot .point")
    assert page.inner_text("h1") == text and text in page.locator(".legendtext").all_text_contents()
    assert page.locator("#mine").count() == 0


def test_the_calculator_and_the_figure_know_the_solid(page, database):
    look_up(page, database, "C16:0")
    page.locator("[name=t]").fill("320")
    solid = float(re.search(r"supercooled liquid\. Over the solid it is (\S+) Pa", page.inner_text("output"))[1])
    assert solid == pytest.approx(thermobench.fluid("C16:0", workspace=database).sublimation_pressure(320.0), rel=0.01)
    assert "the solid, which melts at 336" in page.locator(".legend").first.text_content()


def there_and_back(page):
    with page.expect_navigation():
        page.get_by_role("link", name="Methods").click()
    page.go_back()


def test_back_restores_the_calculators_units_with_its_menus(page, database):
    look_up(page, database, "C16:0")
    page.get_by_label("Unit of temperature").select_option("°C")
    at_pressure(page, "5", "mbar")
    before = page.inner_text("#calculator output")
    there_and_back(page)
    assert page.inner_text("#calculator output") == before and page.locator("[name=p]").input_value() == "5"
    page.locator("[name=t]").fill("200")
    expected = thermobench.fluid("C16:0", workspace=database).vapor_pressure(473.15) / 100
    assert float(page.locator("[name=p]").input_value()) == pytest.approx(expected, rel=1e-4)
    assert (
        page.get_by_label("Unit of pressure").input_value()
        == page.locator(".ytitle").first.text_content()[3:]
        == "mbar"
    )


def test_back_restores_the_rankings_menus_and_what_they_lead_to(page, database):
    opened(page, database, "comparison.html")
    page.get_by_label("Property").first.select_option("normal boiling point")
    page.get_by_label("Family").select_option("hydrocarbons")
    there_and_back(page)
    assert page.get_by_label("Family").input_value() == "hydrocarbons"
    with page.expect_navigation():
        page.click("text=Show")
    assert page.inner_text("h1") == "Normal boiling point of hydrocarbons"


def test_a_binary_shows_one_solved_condition_at_a_time(page, database):
    look_up(page, database, "water + ethanol")
    menu, captions = (
        page.get_by_label("Condition").first,
        page.locator(".figures:has([data-view]) >> nth=0 >> figcaption:visible"),
    )
    x, t = map(
        float,
        re.search(r"at 101.3 kPa.* azeotrope at x = ([\d.]+) and ([\d.]+) K", captions.first.inner_text()).groups(),
    )
    # CRC Handbook, azeotropic data for binary mixtures.
    assert x == pytest.approx(0.897, abs=0.03) and t == pytest.approx(351.25, abs=0.3)
    assert {"bubble curve", "dew curve", "azeotrope"} <= set(page.locator(".legendtext:visible").all_text_contents())
    menu.select_option("313.15 K")
    there_and_back(page)
    assert (
        menu.input_value() == "313.15 K" and [("313.15 K" in text) for text in captions.all_inner_texts()] == [True] * 2
    )
    drawn = page.evaluate("document.querySelector('figure:not([hidden]) .plot').data[0]")
    blend = {"ethanol": drawn["x"][12], "water": 1 - drawn["x"][12]}
    ours = thermobench.predict_bubble_point(blend, 313.15, workspace=database)["pressure_pa"][0]
    assert 1000 * drawn["y"][12] == pytest.approx(ours, rel=1e-4)


def test_the_search_reads_names_as_people_type_them_on_every_page(page, database):
    found = {
        **{"n-hexane": "hexane", "etanol": "ethanol", "CAS 57-10-3": "palmitic acid", "palmitic": "palmitic acid"},
        **{"ácido esteárico": "stearic acid", "Wasser": "water", "toluol": "toluene", "C18:1": "oleic acid"},
        **dict.fromkeys(("ethanol+water", "water + ethanol", "agua and etanol"), "ethanol + water"),
    }
    reports = database / "reports"
    starts = [
        "methods.html",
        *(str(min(reports.glob(f"{kind}/*")).relative_to(reports)) for kind in ("systems", "comparison")),
    ]
    for number, (text, title) in enumerate(found.items()):
        look_up(page, database, text, starts[number % len(starts)])
        assert page.inner_text("h1") == title, text
    page.get_by_label("Find a compound").fill("nonesuch")
    page.wait_for_selector("#search li:has-text('No compound here has that name')")


def test_a_finger_scrolls_past_a_chart_and_a_keyboard_soon_does(page, database):
    look_up(page, database, "C16:0")
    page.wait_for_selector(".plot .point")
    page.locator(".plot").first.evaluate("plot => plot.scrollIntoView()")
    before, touch = page.evaluate("scrollY"), page.context.new_cdp_session(page)
    for kind, y in (("Start", 300), *(("Move", y) for y in range(280, 80, -20))):
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [{"x": 200, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function(f"scrollY > {before + 100}")
    stops = page.locator("figure :is(a, button, [tabindex])")
    assert stops.count() == page.locator("figure").count()


def test_the_compounds_fit_a_laptop(page, database):
    page.set_viewport_size({"width": 1280, "height": 800})
    opened(page, database, "compounds.html")
    assert page.locator(".scroll").evaluate("box => box.scrollWidth <= box.clientWidth")


def test_a_ranking_shows_its_counts_links_its_models_and_names_its_downloads(page, database):
    first = thermobench.compare("fatty_acid", league="structure", workspace=database).iloc[0]
    opened(page, database, "comparison/vapor-pressure--structure--fatty-acid.html")
    headings, cells = (page.locator(f"table {kind}:visible").all_inner_texts() for kind in ("th", "td"))
    assert cells[headings.index("Compounds")] == str(first["n_subjects"]) and "The first on these" in headings
    with page.expect_download() as saved:
        page.locator("[data-save=csv]").click()
    assert saved.value.suggested_filename == "vapor-pressure-of-fatty-acids-structure-league--every-model.csv"
    page.get_by_role("link", name=first["model"], exact=True).click()
    page.wait_for_selector("tr.linked")
    assert page.inner_text("h1") == "Methods" and first["model"] in page.locator("tr.linked").first.inner_text()


def test_pressures_sort_by_their_size(page, database):
    opened(page, database, "measure-next.html")
    page.get_by_role("button", name="Pressure", exact=True).first.click()
    starts = [text.split()[:2] for text in page.locator("table").first.locator("td:nth-child(3)").all_inner_texts()]
    pascals = [float(number) * {"Pa": 1, "kPa": 1e3}[unit] for number, unit in starts]
    assert pascals == sorted(pascals) and {unit for _, unit in starts} == {"Pa", "kPa"}


def test_the_fatty_pages(page, database):
    opened(page, database, "vapor-pressure.html")
    assert "polar branch" in page.locator("details:has-text('beside ours') tr:has-text('gomez-thodos')").inner_text()
    assert "Avaliação de modelos termodinâmicos" in page.inner_text("main")
    opened(page, database)
    assert re.search(r"With a measured boiling point: .*95 % interval.*(cannot tell|ahead)", page.inner_text("main"))
    opened(page, database, "fatty-series.html")
    assert page.locator("figure").count() == 2 and page.locator(".plot .point").count() > 150
