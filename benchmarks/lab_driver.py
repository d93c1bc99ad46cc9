"""Starts a real JupyterLab with `lfanb lab`, and drives it. The browser tests use this too."""

import os
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlparse

from playwright.sync_api import Browser, Locator, Page, expect

PATIENCE = 150  # seconds: a first run compiles, perhaps on a busy machine
LAPTOP = {"width": 1366, "height": 768}


expect.set_options(timeout=PATIENCE * 1000)


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def lab_server(
    folder: Path, *arguments: str, python: str = sys.executable, env: Mapping[str, str] = os.environ
) -> Iterator[str]:
    """Serve `folder` on loopback, apart from the user's own settings, and yield the address with its token."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    token, home = secrets.token_hex(16), folder / ".jupyter"
    places = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    options = ["--no-browser", "--allow-root", f"--port={port}", "--ServerApp.port_retries=0"]
    options += [f"--IdentityProvider.token={token}", "--LabApp.expose_app_in_browser=True"]
    home.mkdir(exist_ok=True)
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            [python, "-m", "lfanb", "lab", *arguments, *options],
            cwd=folder,
            env={**env, **{name: str(home / name) for name in places}},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while not _listening(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/?token={token}"
    finally:
        server.terminate()
        server.wait(PATIENCE)


class Lab:
    """A page of JupyterLab, with the gestures of a user of the workbench."""

    def __init__(self, browser: Browser, address: str, viewport: Mapping[str, int] = LAPTOP) -> None:
        context = browser.new_context(viewport=viewport, permissions=["clipboard-read", "clipboard-write"])
        context.set_default_timeout(PATIENCE * 1000)
        self.blocked: list[str] = []  # requests that tried to leave this computer
        context.route(
            lambda url: url.startswith("http") and urlparse(url).hostname != "127.0.0.1",
            lambda route: (self.blocked.append(route.request.url), route.abort()),
        )
        self.page: Page = context.new_page()
        self.undrawn: list[str] = []  # the errors of charts that could not be drawn
        self.page.on(
            "console", lambda line: line.text.startswith("lfanb:") and self.undrawn.append(line.text)
        )
        self.page.goto(address)
        self.page.wait_for_function("window.jupyterapp?.restored.then(() => true)")
        self.bench = self.page.locator(".lfanb-workbench:visible")

    def command(self, name: str, **arguments: object) -> None:
        self.page.evaluate(
            "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }", [name, arguments]
        )

    def tab(self, name: str) -> None:
        self.bench.get_by_role("tab", name=name).click()

    def press(self, name: str) -> None:
        self.bench.get_by_role("button", name=name, exact=True).click()

    def reach(self, target: Locator, key: str = "Tab") -> None:
        """Press `key` until `target` has the focus."""
        for _ in range(80):
            if target.evaluate("target => target === document.activeElement"):
                return
            self.page.keyboard.press(key)
        raise AssertionError(f"{key} does not reach {target}")

    def run(self, method: str) -> None:
        self.bench.locator(".lfanb-method", has_text=method).get_by_role(
            "button", name="Run", exact=True
        ).click()

    def control(self, label: str) -> Locator:
        return self.bench.get_by_label(label, exact=True).locator("visible=true")

    def enter(self, label: str, text: str) -> None:
        self.control(label).select_text()
        self.control(label).press_sequentially(text)
        self.control(label).press("Enter")

    def figure(self, label: str) -> Locator:
        """The headline figure whose label starts with `label`."""
        return self.bench.locator(f'.lfanb-figures > div:visible:has(dt:text-matches("^{label}")) dd')

    def chart(self, title: str) -> Locator:
        """A chart, once it is drawn."""
        chart = self.bench.locator(f'figure[aria-label^="{title}"]:visible')
        chart.locator(".marks").wait_for()
        expect(chart).to_have_attribute("aria-busy", "false")
        return chart

    def settle(self) -> None:
        """Wait until no job is running and no chart is being drawn."""
        expect(self.bench.locator(".lfanb-job:not([hidden]), figure[aria-busy=true]")).to_have_count(0)

    def answered(self) -> str:
        """The verdict, once it is that of the controls."""
        banner = self.bench.locator(".lfanb-banner:not(:has(.lfanb-is-outdated))")
        banner.wait_for()
        self.settle()
        return banner.text_content()

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Wait for what is done inside to change the analysis, which shows in its code, and then to settle."""
        code = self.bench.locator(".lfanb-code pre")
        before = code.text_content()
        yield
        expect(code).not_to_have_text(before)
        self.settle()

    def point(self, target: Locator, across: float = 0.5, down: float = 0.5) -> tuple[float, float]:
        """A place in `target`, given as shares of its size, scrolled into view."""
        target.scroll_into_view_if_needed()
        box = target.bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def thumb(self, bound: str) -> tuple[float, float]:
        """The place of a bound's thumb on its slider."""
        slider = self.control(f"{bound} slider")
        return self.point(slider, 0.03 + 0.94 * int(slider.input_value()) / 200)

    def drag(self, start: tuple[float, float], dx: float, dy: float = 0) -> None:
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(start[0] + dx, start[1] + dy, steps=6)
        mouse.up()

    def copied_code(self) -> str:
        self.press("Copy as Python")
        expect(self.bench.get_by_text("Copied to the clipboard.")).to_be_visible()
        self.press("Close")
        return self.page.evaluate("navigator.clipboard.readText()")
