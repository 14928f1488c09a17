"""Takes the docs' screenshots, in Chromium.

python -m scripts.screenshots
"""

import tempfile
from pathlib import Path

from tests.support.dashboard import Dashboard, chromium, dashboard_server

IMAGES = Path(__file__).parents[1] / "docs" / "images"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, dashboard_server(home) as url, chromium() as browser:
        app = Dashboard(browser, url).open().sample("regional").photograph(IMAGES / "plan.png", 800)
        app.go("Start").sample("city").go("What-if").click("Two vans electric").photograph(IMAGES / "what-if.png", 1110)
        app.go("Start").page.locator(".st-key-sample-month button").click()
        app.shows("as planned").settle().photograph(IMAGES / "history.png", 830)
        app.go("Fleet plan").button("Choose the fleet").click()
        app.page.get_by_text("that was found").wait_for(timeout=600_000)
        app.settle().choose("Fleet", "−20%").photograph(IMAGES / "fleet-plan.png", 730)
