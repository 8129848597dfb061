from playwright.sync_api import expect


def test_every_target_then_two_budgets(visitor):
    visitor.open("plan")
    expect(visitor.answer).to_contain_text("Proven cheapest")
    visitor.type("Budget", "1000000")
    expect(visitor.answer).to_contain_text("Less than the budget is enough")
    visitor.type("Budget", "10000")
    expect(visitor.answer).to_contain_text("Still missed: Redundancy.")
    expect(visitor.page.locator(".target", has_text="Redundancy")).to_contain_text("Still missed")
