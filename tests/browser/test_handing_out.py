from playwright.sync_api import expect

from tests.support.wholesale import CUSTOMERS, DEPOT, LINES, VEHICLES, workbook


def test_an_export_goes_to_a_drivers_phone_without_typing(app, file, tmp_path):
    app.upload(file(workbook(), "export.xlsx")).shows("6 lines are 4 drops").click("Merge the lines")
    app.part("Columns").shows("sheet Depot")
    app.click("Plan routes").shows("4 of 4").go("Report").double_click("Issue").shows("Issued as version 1")
    app.go("Plan").choose("Order", "S3").click("Cancel this order").shows("the plan has changed for 1 driver")
    app.go("Report").click("Issue version 2").shows("Issued as version 2").choose("Driver", "Driver 1")
    app.page.goto(app.download("Phone", tmp_path).as_uri())
    app.page.set_viewport_size({"width": 390, "height": 844})
    expect(app.page.locator("body")).to_contain_text("Taken off: School (S3)")
    expect(app.page.get_by_role("link", name="Call")).to_have_attribute("href", "tel:01134960017")
    assert app.page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_rules_that_todays_plan_breaks_are_listed(app, file):
    header, *rows = LINES.splitlines()
    driven = "\n".join([f"{header},Vehicle reg", *(f"{row},CD34" for row in rows[:3])])
    app.upload(file(workbook(Orders=driven, Customers=CUSTOMERS, Fleet=VEHICLES, Depot=DEPOT), "export.xlsx"))
    app.click("Plan routes").part("Today's broken rules").shows("Corner Shop (S1) needs refrigerated")
