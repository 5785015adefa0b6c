"""Headless browsers that call nowhere, for the tests, the benchmarks and the screenshots."""

import os
import shutil

from selenium import webdriver
from selenium.common import StaleElementReferenceException
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = (
    "--headless",
    "--disable-gpu",
    "--enable-unsafe-swiftshader",  # WebGL in software, for our own pages
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--hide-scrollbars",
)


def chromium(downloads=None):
    options = webdriver.ChromeOptions()
    if downloads:
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    options.binary_location = shutil.which("chromium")
    for flag in (*FLAGS, *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


def firefox(downloads):
    """With no screen it has no WebGL."""
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox-esr") or shutil.which("firefox")
    options.add_argument("--headless")
    settings = {"network.dns.disabled": True, "browser.download.folderList": 2}
    for name, value in (settings | {"browser.download.dir": str(downloads)}).items():
        options.set_preference(name, value)
    driver = shutil.which("geckodriver")
    assert driver, "install geckodriver, as .ci/run does"
    return webdriver.Firefox(options, webdriver.FirefoxService(driver))


def resize(browser, width, height):
    if browser.name == "firefox":
        browser.set_window_size(width, height + 90)  # with its bars
        return
    screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)


def shown(browser, selector):
    """Waits for it."""

    def find(_):
        return next(
            (e for e in browser.find_elements("css selector", selector) if e.is_displayed()), None
        )

    return WebDriverWait(browser, 120, 0.1, [StaleElementReferenceException]).until(find)


def is_on_screen(browser, selector):
    """Whether its top is in the window."""
    script = "return arguments[0].getBoundingClientRect().top / innerHeight"
    return 0 <= browser.execute_script(script, shown(browser, selector)) < 1
