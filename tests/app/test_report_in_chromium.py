"""The page of `replay --report` in a real browser: its clips, keys, widths and modes."""

import base64
import json
from pathlib import Path

import cv2
import numpy as np
import pytest
from chromium import open_page, start_chromium
from made_up_reviews import death, write_page

NAME = "<img src=x onerror=alert(1)>" + "W" * 150 + "&lt;script>.mkv"
TAB, ENTER, HOME, RIGHT = "\ue004", "\ue007", "\ue011", "\ue014"  # These are WebDriver's codes.


@pytest.fixture(scope="module")
def browser():
    with start_chromium() as driver:
        yield driver


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "a.html"
    costs = [[900, 10], [500, 20], [], [30, 40]]
    return write_page(path, Path(NAME), costs, notes=[f"{NAME} is damaged."])


def find(browser, selector):
    return browser.find_element("css selector", selector)


def wait_for(browser, condition):
    from selenium.webdriver.support.wait import WebDriverWait

    WebDriverWait(browser, timeout=60, poll_frequency=0.02).until(lambda _: condition())


def press(browser, keys):
    from selenium.webdriver import ActionChains

    ActionChains(browser).send_keys(keys).perform()


def decoded(png):
    return cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_COLOR)


def canvas_shows(browser, picture):
    """Whether the first clip's canvas is in view and has this picture, but for a few specks."""
    canvas = find(browser, "canvas")
    address = browser.execute_script("return arguments[0].toDataURL()", canvas)
    shown = decoded(base64.b64decode(address.partition(",")[2]))
    is_alike = shown.shape == picture.shape and (shown != picture).any(axis=2).sum() < 10
    return canvas.is_displayed() and is_alike


def test_a_clip_plays_to_its_end_and_nothing_is_fetched(browser, page):
    open_page(browser, page)
    button, slider = find(browser, "[name=play]"), find(browser, "input")
    slider.send_keys(HOME, *[RIGHT] * (len(death()[1]) - 20))
    wait_for(browser, lambda: canvas_shows(browser, death()[1][-20].picture))
    button.click()
    wait_for(browser, lambda: canvas_shows(browser, death()[1][-1].picture))
    wait_for(browser, lambda: button.text == "Play")
    assert slider.get_property("value") == slider.get_attribute("max")
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [
        e["params"]["request"] for e in events if e["method"] == "Network.requestWillBeSent"
    ]
    assert {r["url"] for r in requests if not r["url"].startswith("data:")} == {page.as_uri()}
    assert browser.get_log("browser") == []
    assert browser.title == f"Ms. Pac-Man: {NAME}"


def test_the_keyboard_alone_reaches_a_clip_and_scrubs_it_both_ways(browser, page):
    open_page(browser, page)
    shots = death()[1]

    def tab_to(selector):
        for _ in range(8):
            press(browser, TAB)
            if browser.switch_to.active_element == find(browser, selector):
                return
        pytest.fail(f"Tab did not reach {selector}")

    tab_to("nav [href='#mistakes']")
    press(browser, ENTER)
    tab_to("input")
    press(browser, HOME + RIGHT * 60)
    wait_for(browser, lambda: canvas_shows(browser, shots[60].picture))
    assert find(browser, ".double").is_displayed() and "s before" in find(browser, ".time").text
    press(browser, HOME)
    wait_for(browser, lambda: canvas_shows(browser, shots[0].picture))
    press(browser, " ")
    wait_for(browser, lambda: find(browser, "input").get_property("value") != "0")
    tab_to("[name=paths]")
    press(browser, ENTER)
    wait_for(browser, lambda: not find(browser, ".paths").is_displayed())


def test_a_link_brings_out_a_mistake_that_the_filter_hides(browser, page):
    open_page(browser, page)
    find(browser, "[name=game] [value='2']").click()
    assert find(browser, "[role=status]").text == "2 of 6"
    assert not find(browser, "#mistake-1").is_displayed()
    browser.execute_script("scrollTo(0, 0)")
    find(browser, ".habits [href='#mistake-1']").click()
    top = browser.execute_script(
        "return document.querySelector(':target').getBoundingClientRect().top"
    )
    assert find(browser, "#mistake-1").is_displayed() and 0 < top < 200


@pytest.mark.parametrize("scripts", [True, False])
def test_a_phone_needs_no_sideways_scroll(browser, page, scripts):
    open_page(browser, page, width=375, scripts=scripts)
    too_wide = browser.execute_script(
        """for (const each of document.querySelectorAll("details")) each.open = true;
        return [...document.querySelectorAll("html, .table, .mistake")]
            .filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.innerText)"""
    )
    assert too_wide == []


def test_without_scripts_there_are_stills_and_tables_and_no_dead_controls(browser, page):
    open_page(browser, page, scripts=False)
    assert find(browser, "#verdict table").is_displayed()
    assert not find(browser, "button").is_displayed() and not find(browser, "select").is_displayed()
    screen = decoded(find(browser, ".screen").screenshot_as_png)
    wall, better_path = (151, 184, 255), (122, 255, 61)
    assert all((screen == colour).all(axis=2).sum() > 100 for colour in (wall, better_path))


def test_dark_mode_is_light_on_dark(browser, page):
    for dark in False, True:
        open_page(browser, page, dark=dark)
        heading = decoded(find(browser, "h1").screenshot_as_png).mean(axis=2)
        assert (np.median(heading) < 50) == dark and np.ptp(heading) > 180


def test_the_ataris_picture_is_four_to_three_and_has_no_retry(browser, tmp_path):
    pytest.importorskip("ale_py")
    open_page(browser, write_page(tmp_path / "a.html", Path("a.npy"), [[10]], "atari"))
    size = find(browser, "img").size
    assert size["width"] / size["height"] == pytest.approx(4 / 3, abs=0.01)
    assert size == find(browser, ".paths").size and "retry" not in find(browser, "main").text
