"""At a projector: no network, and no typing."""

from playwright.sync_api import expect

from gvrp_core.workspace.actions.opening import SAMPLES

CUT_OFF = """() => [...document.querySelectorAll('.js-plotly-plot text')].filter(text => {
    const [own, chart] = [text, text.closest('svg')].map(node => node.getBoundingClientRect());
    return own.width && (own.left < chart.left - 1 || own.right > chart.right + 1);
}).map(text => text.textContent)"""
POSITIONS = "all => all.map(its => its.parentNode.style.transform)"


def co2e_counters(frame):
    expect(frame.locator("output").first).to_contain_text("kg")
    texts = frame.locator("label:first-child output").all_inner_texts()
    return [float(text.removesuffix(" kg").replace(",", "")) for text in texts]


def test_from_the_leading_sample_to_its_day_played_in_the_report(app, tmp_path):
    assert app.main.locator("img").evaluate_all("all => all.filter(its => its.naturalWidth).length") == len(SAMPLES) + 1
    routes = app.sample("regional").map().locator("path.route")
    co2e = float(app.metric("CO2e")[:-3].replace(",", ""))
    expect(routes).to_have_count(int(app.metric("Vehicles")))
    expect(app.map().locator(".town", has_text="Eindhoven")).to_be_visible()
    expect(app.map().locator(".scale")).to_have_text("20 km")
    expect(app.map().locator(".pin.stop")).to_have_count(0)
    expect(app.choose("Show", "R1").map().locator(".pin.stop").first).to_be_visible()

    app.map().get_by_title("Full screen").click()
    expect(app.map().locator(".leaflet-container:fullscreen")).to_be_visible()
    app.map().get_by_title("Full screen").click()
    expect(app.part("Today's plan").map().locator(".legend")).to_contain_text("Area 10")
    today, new = co2e_counters(app.part("Both").map())
    assert new == co2e < today
    assert app.map().locator(".map").first.bounding_box()["height"] > 300

    page = app.page
    page.goto(app.go("Report").download("Report", tmp_path).as_uri())
    frame, app.refused = page.locator("iframe").first.content_frame, []
    frame.get_by_role("button", name="Play the day").click()
    expect(frame.locator(".vehicle").first).to_be_visible()
    frame.get_by_role("button", name="Pause").click()
    seen = []
    for step in (100, 300, 600):
        frame.get_by_label("Time of day").fill(str(step))
        seen.append((co2e_counters(frame)[1], frame.locator(".vehicle").evaluate_all(POSITIONS)))
    assert 0 < seen[0][0] < seen[1][0] < seen[2][0] == co2e
    assert seen[0][1] != seen[1][1] != seen[2][1] == []
    assert (page.evaluate(CUT_OFF), app.refused) == ([], [])


def test_on_a_phone_the_logo_leaves_the_title_free(app):
    app.page.set_viewport_size({"width": 390, "height": 800})
    logo = app.open().page.get_by_test_id("stHeaderLogo").bounding_box()
    assert logo["y"] + logo["height"] <= app.main.get_by_role("heading", level=1).bounding_box()["y"]
