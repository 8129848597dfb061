from pathlib import Path

from playwright.sync_api import expect

from engine.fault_tree import analyse, read_open_psa
from reliscope.paths import SAMPLE_DATA

SIX_MODULES = (SAMPLE_DATA / "fault_tree/six_modules.csv").read_bytes()
# The deepest orange in the picture fills the event that matters most. This finds its uppermost box.
WEIGHTIEST_EVENT = """canvas => {
    const {data, width} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    for (let i = 0; i < data.length; i += 4)
        if (data[i] == 245 && data[i + 1] == 166 && data[i + 2] == 60)
            return {x: i / 4 % width + 20, y: i / 4 / width + 20};
}"""


def canvas(visitor):
    return visitor.page.get_by_role("tabpanel").first.frame_locator('iframe[title*="agraph"]').last.locator("canvas")


def picture(visitor):
    """The picture's pixels, once its boxes are drawn."""
    visitor.settle()
    for _ in range(100):
        if canvas(visitor).evaluate(WEIGHTIEST_EVENT):
            return canvas(visitor).evaluate("canvas => canvas.toDataURL()")
        visitor.page.wait_for_timeout(200)
    raise AssertionError("The picture has no events.")


def test_adding_an_event_changes_the_picture_and_the_probability(visitor):
    page = visitor.open("fault_tree").upload(tree=SIX_MODULES).page
    expect(visitor.answer).to_contain_text("0.027")
    before = picture(visitor)

    visitor.click("Add input")
    page.get_by_role("textbox", name="Name").fill("Power cut")
    page.get_by_role("textbox", name="Probability", exact=True).fill("5%")
    visitor.click("Add to the tree")
    expect(visitor.answer).to_contain_text(f"{1 - (1 - 0.027382632) * 0.95:.3f}")
    assert picture(visitor) != before

    canvas(visitor).click(position=canvas(visitor).evaluate(WEIGHTIEST_EVENT))
    visitor.settle().click("Remove")
    expect(page.get_by_text("Take Power cut out of System fails?")).to_be_visible()
    visitor.click("Remove it")
    expect(visitor.answer).to_contain_text("0.027")


def test_a_dependency_is_added_in_the_picture_and_blocks_are_drawn(visitor):
    tree = "Name,Type,Inputs,Probability\nTop,and,A; B,\nA,event,,0.1\nB,event,,0.2"
    page = visitor.open("fault_tree").upload(tree=tree).click("Add input").page
    visitor.choose("New input of Top", "Dependency: the first input brings down the others")
    page.get_by_role("textbox", name="Name").fill("A takes B")
    for name in "AB":
        page.get_by_role("combobox", name="Inputs, in order").fill(name)
        page.get_by_role("option", name=name, exact=True).click()
    page.get_by_role("textbox", name="Name").click()
    visitor.click("Add to the tree")
    expect(visitor.answer).to_contain_text("10 in 100")
    expect(page.get_by_text("Rules outside the tree")).to_be_visible()

    visitor.upload(blocks="Block,Comes after,Probability\nA,,0.1\nB,A,0.2")
    expect(visitor.answer).to_contain_text("28 in 100")
    assert picture(visitor.open_tab("Blocks"))


def test_a_cut_set_lights_up_and_an_export_loads_again(visitor):
    page = visitor.open("fault_tree").upload(tree=SIX_MODULES).page
    expect(visitor.answer).to_contain_text("0.027")
    before = picture(visitor)
    assert picture(visitor.choose("Light up a cut set", "m1 + m2 (0.0096)")) != before

    with page.expect_download() as download:
        page.get_by_test_id("stPopoverButton").filter(has_text="Download").click()
        page.get_by_role("button", name="as Open-PSA XML").click()
    exported = Path(download.value.path()).read_bytes()
    assert analyse(read_open_psa(("tree.xml", exported))).top == "System fails"
    visitor.upload(tree=exported.replace(b'"0.015"', b'"0"'))
    expect(visitor.answer).to_contain_text(f"{1 - (1 - 0.0096) * (1 - 0.003):.4f}")
