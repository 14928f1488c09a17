import re

from tests.support.dashboard import PATIENCE_MS


def test_from_the_sample_month_to_a_boards_report(app, tmp_path):
    app.page.locator(".st-key-sample-month button").click()
    app.shows("as planned").settle().go("Fleet plan")
    app.type("Grant", "4000").type("First year", "2027").type("Search time", "0.05")
    app.button("Choose the fleet").dblclick(delay=60)
    app.main.get_by_text("The cheapest fleet that was found").wait_for(timeout=4 * PATIENCE_MS)
    app.settle().shows("0.05 s is too short for days of this size")
    assert int(app.metric("Vehicles")) < 8
    app.choose("Fleet", "−30%").part("Each vehicle").shows("vehicles in use could be electric")
    electric = int(app.part("Fleets").metric("Of them electric"))

    report = app.page.context.new_page()
    report.goto(app.download("Board report", tmp_path).as_uri())
    text, charts = report.inner_text("body"), report.locator(".main-svg .cartesianlayer").count()
    report.close()
    rows = re.findall(r"MS-GV 10\d\t(\S+)\t(20\d\d)\tReplace, electric\t€([\d,]+)\t€([\d,]+)", text)
    assert rows
    assert {(price, extra) for kind, _, price, extra in rows if kind == "Van"} == {("63,000", "21,000")}
    assert [year for _, year, *_ in rows] == sorted(year for _, year, *_ in rows)
    assert f"Buy {electric} electric vehicle" in text
    assert ("The cash, year by year" in text, "This rests on 21 days" in text, charts) == (True, True, 3)

    app.go("Trade-off").part("A CO2e target").type("Target", "5").click("Cut CO2e by 5%").shows("5% is reached")
    whole = app.go("Report").download("Report", tmp_path).read_text(encoding="utf-8")
    assert ("cut CO2e by 5%" in whole, f"Buy {electric} electric vehicle" in whole) == (True, True)
    app.go("Fleet plan").part("Prices").type("Grant", "0").shows("Out of date")
    assert app.button("Board report").is_disabled()
