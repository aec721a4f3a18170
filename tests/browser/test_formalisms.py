from playwright.sync_api import expect


def test_choosing_a_ddg_shows_its_own_parse_which_steps_shares_and_works_offline(bench, tmp_path):
    page = bench.page
    bench.open()
    page.get_by_role("combobox", name="Grammar").select_option("ddg-english")
    bench.expect("#prefixes", "saw(sue,ben)")
    page.wait_for_load_state()
    bench.parse("mary saw john")
    bench.press("ArrowLeft")
    assert bench.text("#prefixes [aria-current]") == "saw λy.saw(mary,y)"
    assert bench.serious_violations() == []
    bench.button("Share").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as one HTML file").click()
    download.value.save_as(tmp_path / "trace.html")
    bench.button("Close").click()
    page.get_by_role("combobox", name="Grammar").select_option("english-intro")
    expect(page.get_by_role("heading", name="State graph")).to_be_visible()
    page.goto((tmp_path / "trace.html").as_uri())
    bench.expect("#prefixes [aria-current]", "λy.saw(mary,y)")
    page.keyboard.press("ArrowLeft")
    bench.expect("#prefixes [aria-current]", "λP.P(mary)")


def test_an_ovis_grammar_is_edited_saved_and_tested(bench):
    page = bench.page
    page.goto("/edit?grammar=ovis-dutch&text=naar+delft")
    tabs = ["Rules", "Types", "Templates", "Lexicon", "Translation", "Suite"]
    expect(page.locator("#tabs button")).to_have_text(tabs)
    bench.expect("#status", "Unknown word")
    bench.edit("ovis-lexicon.txt", 2, "lex(delft, NP) :- nam(loc, place(delft), NP).")
    bench.expect("#faults", "Lexicon, line 2 There is no template called nam. Did you mean “name”?")
    expect(page.locator(".cm-lintRange-error")).to_have_text("nam")
    bench.edit("ovis-lexicon.txt", 2, "town(delft).")
    bench.expect("#updates", "travel.destination.[= delft]")
    assert bench.serious_violations() == []
    bench.save("Add Delft")
    bench.expect("#version", "Version 2")
    bench.button("Run the suite").click()
    bench.expect("main", "every rule and template")


def test_two_incremental_grammars_step_together(bench):
    bench.page.goto("/compare?grammar=english-intro&other=ddg-english&text=john+sleeps")
    bench.press("Home", "ArrowRight")
    assert bench.text("#heard [aria-current]") == "john"
    assert "λP.P(john)" in bench.text("#meaning-2 .so-far")
    assert "john" in bench.text("#picture-1")
    assert "sleep" not in bench.text("#picture-1")
    bench.press("ArrowRight")
    assert "sleep" in bench.text("#picture-1")
    assert "sleeps(john)" in bench.text("#meaning-2 .so-far")
    assert bench.serious_violations() == []
