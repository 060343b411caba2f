"""The page as a reader meets it, in headless Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        (pytest.fail if os.environ.get("TL_EXACT_REQUIRE_BROWSER") else pytest.skip)(
            "chromium is not on PATH"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*QUIET, "--disable-sync"])


@pytest.fixture
def page(browser, page_text, tmp_path):
    """Every test also checks that nothing was fetched, and that nothing was refused."""
    path = tmp_path / "report.html"
    path.write_text(page_text, encoding="utf-8")
    page, requests, complaints = browser.new_page(offline=True), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(path.as_uri())
    yield page
    page.close()
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert complaints == []


def shown_verdicts(page):
    return [claim.get_attribute("data-verdict") for claim in page.locator("#claims .claim:visible").all()]


def test_the_filter_shows_one_verdict(page, own):
    verdicts = [result.verdict for result in own.results]
    assert shown_verdicts(page) == verdicts
    for verdict in sorted(set(verdicts)):
        page.get_by_role("radio", name=verdict).check()
        assert shown_verdicts(page) == [verdict] * verdicts.count(verdict)
    page.get_by_role("radio", name="all").check()
    assert shown_verdicts(page) == verdicts


def test_the_filter_hides_empty_sections_but_not_a_claim_that_is_linked_to(page):
    page.get_by_role("radio", name="cited").check()
    assert page.locator("#claims h3:visible").all_inner_texts() == ["my claims.py"]
    page.locator("#erratum-1 .corrected a").click()
    assert page.locator("#claim-2").is_visible()


def test_users_text_stays_text(page, own):
    assert page.locator("script, img, i, b").count() == 0
    assert page.title() == "Verification report: my claims.py"
    assert page.locator("#erratum-1 > p").inner_text() == own.markup
    assert page.locator("#erratum-2 dd").inner_text() == own.markup + r"\x1b[0m"
    assert r"<b>x</b>}\end" in page.locator("#erratum-3 .printed .formula").inner_text()


def test_mathematics_is_set_in_the_embedded_font(page):
    assert page.evaluate("document.fonts.ready.then(fonts => [...fonts].map(f => f.status))") == ["loaded"]
    above, below = (part.bounding_box() for part in page.locator("#claim-2 mfrac > *").all())
    assert above["y"] + above["height"] <= below["y"]
    bracket = page.locator("#claim-6 mo", has_text="(").first.bounding_box()
    assert bracket["height"] > 30


@pytest.mark.parametrize(("width", "beside"), [(1200, True), (340, False)])
def test_a_long_formula_scrolls_and_the_page_does_not(page, width, beside):
    page.set_viewport_size({"width": width, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("#claim-6 .formula").evaluate("box => (box.scrollLeft = 99, box.scrollLeft)") == 99
    printed, corrected = (side.bounding_box() for side in page.locator("#erratum-1 .pair > div").all())
    assert (printed["y"] == corrected["y"]) == beside


def test_what_a_correction_changes_is_shaded(page):
    assert [term.text_content()[-4:] for term in page.locator("#erratum-1 .changed").all()] == [
        "a+1)",
        "a+2)",
    ]


def test_dark_on_screen_and_light_on_paper(page):
    def background():
        return page.evaluate("getComputedStyle(document.body).backgroundColor")

    light = background()
    page.emulate_media(color_scheme="dark")
    assert background() != light
    page.emulate_media(media="print")
    assert background() == light


def test_on_paper_a_long_formula_is_not_cut_off(page):
    page.set_viewport_size({"width": 670, "height": 800})
    page.emulate_media(media="print")
    assert page.locator("#claim-6 .formula").evaluate("box => box.scrollWidth <= box.clientWidth")
