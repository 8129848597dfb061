from playwright.sync_api import expect

BOXES = "logging,logging_tested,fault_handling,fault_handling_tested,configurable_logging,configurable_logging_tested"
INVENTORY = f"""item,kind,captured,characteristics,details,details_tested,{BOXES},configurable_fault_handling,\
configurable_fault_handling_tested
Map,data,yes,no,1,1
Route,data,yes,yes,1,1
GPS fix,input,yes,,1,1{",yes" * 8}
Display,output,yes,,1,1{",yes" * 8}
"""


def test_ticking_a_box_raises_the_score(visitor):
    visitor.open("itad").upload(mine=INVENTORY).type("Target index", "0.8")
    # D = 0.5 is one step.
    expect(visitor.answer).to_contain_text("83% of data handling")
    expect(visitor.answer).to_contain_text("State the characteristics of data element Map")
    visitor.tick_cell(1, 4)
    expect(visitor.answer).to_contain_text("Everything is planned")
    expect(visitor.answer).to_contain_text("Target 0.8 met")


def test_an_edited_triangle_is_flagged_and_a_bad_one_is_named(visitor):
    visitor.open("itad").upload(mine="D,I,C,F\n0.225,0.45,0.4,0.26\n")
    visitor.page.get_by_text("Calibration: triangles and rules").click()
    # D is L now ends at 0.9, so F limits rule 1 to 0.35, and H's plateau runs from 0.675 to 1.
    visitor.settle().edit_cell(1, 5, "0.9", editor=1)
    expect(visitor.answer).to_contain_text("0.8375")
    expect(visitor.answer).to_contain_text("your own triangles or rules")
    visitor.edit_cell(1, 4, "2", editor=1)
    expect(visitor.page.get_by_test_id("stAlert").last).to_contain_text("out of order")
    visitor.click("Reset to the published calibration")
    expect(visitor.answer).to_contain_text("0.8125")
