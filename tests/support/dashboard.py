"""The dashboard as a user meets it, in Chromium, with every request to another machine refused."""

import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from tests.support.processes import GVRP, free_port, serving

ROOT = Path(__file__).parents[2]
PATIENCE_MS = 120_000
FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # unlike a route, it leaves the cache on
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # A page is gone before optimising its scripts or collecting its garbage would pay.
    "--js-flags=--no-turbofan --no-maglev --no-flush-bytecode --single-threaded-gc"
    " --min-semi-space-size=64 --max-semi-space-size=64 --initial-old-space-size=512",
]
WATCH_THE_SOCKET = """{
    const send = WebSocket.prototype.send;
    const hear = () => { window.isUnanswered = false; window.busyAt = performance.now(); };
    WebSocket.prototype.send = function (message) {
        window.isUnanswered = true;
        this.addEventListener('message', hear);
        return send.call(this, message);
    };
}"""
QUIET_MS = 250  # Streamlit holds some widgets' values back for 200 ms.
expect.set_options(timeout=PATIENCE_MS // 2)


def chromium_path():
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("GVRP_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=FLAGS)
        yield browser
        browser.close()


def dashboard_server(home, command=GVRP, cwd=ROOT, port=None, **environment):
    """It ends by being killed."""
    port, environment = port or free_port(), {"GVRP_IMPROVING_S": "0"} | environment
    return serving([*command, "app", "--port", port, "--no-browser"], port, cwd, GVRP_HOME=str(home), **environment)


class Dashboard:
    def __init__(self, browser, url, size=(1366, 768), dark=False):
        self.url, self.refused, self.script_errors = url, [], []
        context = browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            color_scheme="dark" if dark else "light",
            reduced_motion="reduce",
        )
        context.on("requestfailed", self._note_refusal)
        context.set_default_timeout(PATIENCE_MS // 2)
        context.add_init_script(WATCH_THE_SOCKET)
        self.page = context.new_page()
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.main = self.page.get_by_test_id("stMain")

    def _note_refusal(self, request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            self.refused.append(request.url)

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.main.get_by_role("heading", level=1).wait_for()
        return self.settle()

    def settle(self):
        """Wait until the server has answered all that was sent, and neither the page's script nor a job runs."""
        self.page.evaluate("window.busyAt = performance.now()")
        self.page.wait_for_function(
            """quiet => {
                const state = document.querySelector('[data-testid=stApp]')?.dataset.testScriptState;
                const busy = '[data-testid=stProgress], [data-stale=true], [data-testid=stSkeleton]';
                const isBusy = window.isUnanswered || state !== 'notRunning' || document.querySelector(busy);
                if (isBusy) window.busyAt = performance.now();
                return performance.now() - window.busyAt > quiet;
            }""",
            arg=QUIET_MS,
            polling=50,
            timeout=PATIENCE_MS,
        )
        assert "went wrong on our side" not in self.text, self._fault_logs()
        assert not self.page.get_by_test_id("stException").count()
        return self

    def _fault_logs(self):
        return "\n".join(Path(name).read_text(encoding="utf-8") for name in re.findall(r"\S+\.log", self.text))

    @property
    def text(self):
        return self.main.inner_text().replace("\u2060", "")

    def shows(self, text):
        expect(self.main).to_contain_text(text)
        return self

    def go(self, title):
        self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=re.compile(f"{re.escape(title)}$")).click()
        expect(self.main.get_by_role("heading", level=1)).to_contain_text(title.replace("Start", "Green"))
        return self.settle()

    def button(self, name):
        return self.page.locator("button:visible").filter(has_text=re.compile(re.escape(name))).first

    def click(self, name):
        self.button(name).click()
        return self.settle()

    def double_click(self, name):
        self.button(name).dblclick(delay=60)
        return self.settle()

    def click_in_haste(self, *names):
        """Each before the page has answered the last."""
        for name in names:
            self.button(name).wait_for()
        self.page.evaluate(
            """async names => {
                for (const name of names) {
                    [...document.querySelectorAll('button')].find(b => b.innerText.trim().endsWith(name)).click();
                    await new Promise(done => setTimeout(done, 60));
                }
            }""",
            names,
        )
        return self.settle()

    def part(self, name):
        self.main.get_by_test_id("stButtonGroup").get_by_text(name, exact=True).click()
        return self.settle()

    def sample(self, name):
        self.page.locator(f".st-key-sample-{name} button").click()
        self.shows("orders served")
        return self.settle()

    def upload(self, path, which=0, confirm=True):
        """A reading in which no column is in doubt is confirmed."""
        self.page.locator("input[type=file]").nth(which).set_input_files(path)
        self.page.wait_for_timeout(500)
        if "This is how the columns were read" in self.settle().text and confirm:
            self.button("Confirm columns").dispatch_event("click")
            self.settle()
        return self

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label, exact=True).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.page.evaluate("document.activeElement.blur()")  # the box itself may have been replaced
        return self.settle()

    def type(self, label, text):
        field = self.page.locator("input").and_(self.page.get_by_label(label)).first
        field.fill(str(text))
        field.press("Enter")
        return self.settle()

    def metric(self, label):
        return (
            self.main.get_by_test_id("stMetric")
            .filter(has_text=label)
            .first.get_by_test_id("stMetricValue")
            .inner_text()
        )

    def download(self, name, folder):
        with self.page.expect_download() as event:
            self.button(name).click()
        event.value.save_as(path := folder / event.value.suggested_filename)
        return path

    def map(self, which=0):
        return self.main.locator("iframe").nth(which).content_frame

    def click_map(self, target, which=0):
        """Through the mouse, since a stop's number lies on top of its marker."""
        shape = self.map(which).locator(target).first
        shape.scroll_into_view_if_needed()
        box = shape.bounding_box()
        self.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        return self.settle()

    def photograph(self, path, height=None):
        size = self.page.viewport_size
        self.page.set_viewport_size(size | {"height": height or size["height"]})
        self.page.mouse.move(0, 0)
        self.page.wait_for_timeout(900)
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)
        return self
