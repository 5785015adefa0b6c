"""Takes the manual's pictures. It needs Chromium, and the results of `make run`."""

import io
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image
from ruamel.yaml import YAML

import notchproof

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT / "tests"))

from browsers import chromium, resize, shown  # noqa: E402
from calculator_user import drop, load_bracket, settle, type_in  # noqa: E402

SHAFT = "specimen=stepped-bar&section=round&load=bending&large=40&small=30&radius=2"


def store(png: io.BytesIO, name: str) -> None:
    image = Image.open(png).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    image.save(ROOT / "docs" / "images" / name, optimize=True)


def save(browser: Any, name: str, height: int) -> None:
    resize(browser, 1200, height)
    store(io.BytesIO(browser.get_screenshot_as_png()), name)


def bracket() -> bytes:
    """Gives its DXF file."""
    config = YAML(typ="safe").load(ROOT / "examples" / "drawing.yaml")
    with tempfile.TemporaryDirectory() as folder:
        runpy.run_path(shutil.copy(ROOT / "examples" / "draw_bracket.py", folder))
        given = config["studies"]["bracket"]["set"] | {"drawing": f"{folder}/bracket.dxf"}
        drawing = Path(given["drawing"]).read_bytes()
        case = notchproof.solve("outline", **given, quantities="peak_stress", units=config["units"])
    case.plot().savefig(png := io.BytesIO(), dpi=110, bbox_inches="tight")
    store(png, "bracket.png")
    return drawing


if __name__ == "__main__":
    drawing = bracket()
    serve = [sys.executable, "-P", "-m", "notchproof", "serve", "--port", "0", "--no-browser"]
    with (
        subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server,
        chromium() as browser,
    ):
        try:
            address = server.stdout.readline().split()[4]
            browser.get(f"{address}?{SHAFT}&units.length=mm&units.stress=MPa")
            shown(browser, "#picture img")
            shown(browser, "#drawing img")
            save(browser, "calculator.png", 860)
            browser.get(address)
            drop(browser, "bracket.dxf", drawing)
            load_bracket(browser)
            type_in(browser, "sharp_corners", "exclude\n")
            shown(browser, ".bands")
            settle(browser)
            save(browser, "own-part.png", 860)
        finally:
            server.terminate()
        browser.get((ROOT / "results" / "report.html").as_uri())
        save(browser, "report.png", int(shown(browser, "#formulas").rect["y"]))
