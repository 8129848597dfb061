// Tab stops at a box's help sign before the box. What is typed there is meant for the box, and would be lost.
function typeIntoBoxFromHelpSign(event) {
  if (event.key?.length !== 1 || event.key === " " || event.ctrlKey || event.metaKey) return
  const sign = event.target.closest?.('[data-testid="stWidgetLabel"]')
  const box = sign?.closest('[data-testid="stTextInput"]')?.querySelector("input")
  box?.focus()
  box?.select()
}
