from playwright.sync_api import expect

ORDERS = """id,name,type,x,y,weight_kg,service_min
D,Yard,depot,0,0,,
A,Near shop,,20,30,200,10
B,Far farm,,150,10,300,15
"""


def test_a_day_that_needs_a_charge(app, file, tmp_path):
    app.upload(file(ORDERS)).go("Fleet").upload(file("type,preset,count\nelectric van,e-van,2\n", "fleet.csv"))
    app.click("Plan routes").shows("1 of 2 orders served").shows("kWh short")
    app.go("Fleet").page.get_by_text("Add a charger by a click").click()
    app.settle().type("Its price per kWh", "0,7").click_map(".leaflet-container").shows("1 in all")
    app.click("Plan routes").shows("2 of 2 orders served").shows("Overnight, the depot must give").shows("Charging")
    app.choose("Colour by", "Battery")
    expect(app.map().locator(".pin.charger")).to_have_count(1)
    expect(app.map().locator(".legend")).to_contain_text("0–20% left")
    assert "kWh, until" in app.download("Driver sheets", tmp_path).read_text(encoding="utf-8")
    app.click("More").type("Search time (s)", 0.1).page.keyboard.press("Escape")
    app.go("Breakdown").shows("Battery (kWh)")
    app.go("What-if").click("Does it still work").shows("No, the same routes do not work at −5 °C")
