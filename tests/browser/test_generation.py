from playwright.sync_api import expect


def strings(bench):
    return bench.page.locator("#strings .string").all_text_contents()


def marked(bench, picture, mark):
    nodes = bench.page.locator(f"#{picture} .node.{mark}").all()
    return {node.get_attribute("data-address") for node in nodes}


def test_from_a_parse_through_the_search_to_a_link_and_back(bench, visit, address):
    page = bench.page
    bench.open(text="john likes mary")
    page.locator("#tools").get_by_role("link", name="Generate").click()
    bench.expect("#strings", "1 string")
    page.wait_for_load_state()
    page.get_by_label("Search", exact=True).select_option("all")
    bench.expect("#strings", "2 strings")
    assert sorted(strings(bench)) == ["john likes mary", "mary john likes"]
    assert marked(bench, "goal", "matched") == {"0", "00", "01", "010", "011"}

    page.locator("#tried").get_by_role("link", name="john").click()
    bench.expect("#status", "Rejected")
    bench.expect("#reason", "does not subsume the goal")
    assert marked(bench, "tree", "blamed")
    assert page.locator("#tree-graph .current, #state-graph .current").count() == 2
    assert bench.serious_violations() == []
    shown = bench.text("#outcome")
    bench.button("Share").click()

    phone = visit(address, 375, 700)
    phone.page.goto(page.locator("#permanent-link").input_value())
    assert phone.text("#outcome") == shown
    assert phone.page.evaluate("document.documentElement.scrollWidth") <= 375
    phone.click("#first")
    assert marked(phone, "goal", "matched") < {"00", "010", "011"}
    phone.page.get_by_role("link", name="mary john likes", exact=True).click()
    phone.expect("#readings", "like(john, mary)")


def test_a_goal_is_typed_and_edited(bench):
    page = bench.page
    page.goto("/generate")
    goal = page.get_by_label("Or write a formula")
    goal.fill("0 ty(t)\n 00 ty(e), fo(sue\n")
    bench.expect("#error", "Line 2, column")
    goal.fill("0 ty(t)\n 00 ty(e), fo(sue)\n 01 ty(e>t), fo(X^sleep(X))")
    expect(page.locator("#goal .node")).to_have_count(3)

    page.locator("#goal [data-address='00']").click()
    page.get_by_label("Node 00", exact=True).fill("ty(e), fo(tom)")
    bench.press("Enter")
    bench.expect("#shortfall", "tom")
    assert marked(bench, "goal", "blamed") == {"00"}
    assert "fo(tom)" in goal.input_value()
    page.locator("#goal [data-address='01']").click()
    bench.button("Say only this").click()
    bench.expect("#strings ol", "sleeps")

    goal.fill("see(bill,sue)")
    bench.press("Enter")
    bench.expect("#strings ol", "bill sees sue")
    page.reload()
    assert strings(bench) == ["bill sees sue"]
