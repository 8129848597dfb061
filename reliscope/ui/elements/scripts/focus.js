// Puts the cursor into the first empty box of a menu or form that has just opened, so that one can type at once.
const FRAMES = 30

export default function ({ parentElement }) {
  const host = parentElement.host ?? parentElement
  if (host.hasFocused) return
  host.hasFocused = true
  // The boxes and their values may come after this script, and a menu takes the focus itself as it opens.
  const trying = new AbortController()
  for (const type of ["keydown", "pointerdown", "input"]) {
    addEventListener(type, () => trying.abort(), { capture: true, signal: trying.signal })
  }
  const attempt = framesLeft => {
    if (trying.signal.aborted || !framesLeft) return trying.abort()
    const block = host.closest('[data-testid="stVerticalBlock"]')
    const boxes = [...(block?.querySelectorAll('input[type="text"]:not([role]), textarea') ?? [])]
    boxes.find(box => !box.value)?.focus({ preventScroll: true })
    requestAnimationFrame(() => attempt(framesLeft - 1))
  }
  requestAnimationFrame(() => attempt(FRAMES))
}
