// Ctrl+Z and Ctrl+Y take the project's steps, except in a box that is being typed into.
// The browser's own Undo goes through all boxes of the page, and would reset one that is out of sight.

// A grid holds an edit back for 150 ms, and the step must not overtake it.
const GRID_DELAY_MS = 250

function begin() {
  const memory = { send: null, typedIn: null }
  const listen = (name, action) => document.addEventListener(name, action, true)
  const origin = event => event.composedPath()[0]
  const isSetting = box => box.closest('[class*="st-key-setting-"]')
  const isBox = element => element.matches?.("textarea, input:not([type=checkbox], [type=radio], [type=file])")

  listen("keydown", typeIntoBoxFromHelpSign)
  listen("input", event => (memory.typedIn = origin(event)))
  listen("focusout", () => (memory.typedIn = null))
  listen("beforeinput", event => {
    if (event.inputType.startsWith("history") && origin(event) !== memory.typedIn) event.preventDefault()
  })
  listen("keydown", event => {
    const target = origin(event)
    if (event.key === "Enter" && target.matches?.("input")) memory.typedIn = null
    // The letter on a Latin keyboard, and the key's place on any other.
    const letter = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() : event.code?.replace("Key", "").toLowerCase()
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(letter)) return
    if (isBox(target) && target === memory.typedIn) return
    event.preventDefault()
    if ((isBox(target) && !isSetting(target)) || target.closest?.("dialog") || event.repeat) return
    event.stopPropagation()
    const step = letter === "y" || event.shiftKey ? "redo" : "undo"
    setTimeout(() => memory.send("step", step), GRID_DELAY_MS)
  })
  return memory
}

export default function ({ setTriggerValue }) {
  const memory = (window.reliscopeUndo ??= begin())
  memory.send = setTriggerValue
}
