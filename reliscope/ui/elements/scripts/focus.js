// Puts the cursor into the first empty box of a menu or form that has just opened, so that one can type at once.
const FRAMES = 30

export default function ({ parentElement }) {
  const host = parentElement.host ?? parentElement
  if (host.hasFocused) return
  host.hasFocused = true
  // The boxes may be drawn after this script, and a menu takes the focus itself as it opens.
  const attempt = framesLeft => {
    const block = host.closest('[data-testid="stVerticalBlock"]')
    if (block?.contains(document.activeElement)) return
    const boxes = [...(block?.querySelectorAll('input[type="text"]:not([role]), textarea') ?? [])]
    boxes.find(box => !box.value)?.focus({ preventScroll: true })
    if (framesLeft) requestAnimationFrame(() => attempt(framesLeft - 1))
  }
  requestAnimationFrame(() => attempt(FRAMES))
}
