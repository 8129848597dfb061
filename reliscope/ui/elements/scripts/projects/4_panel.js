// In the sidebar: whether the last change is saved, and the way to the list.
const BUTTON_STYLE = `font: inherit; color: inherit; background: none; cursor: pointer; width: 100%; height: 2.2rem;
  margin: .3rem 0; border: 1px solid var(--st-border-color); border-radius: var(--st-button-radius)`

const RECONNECT_MS = 500

// The text, and whether it is a warning.
function status({ exchange, connection }) {
  const { data, record, trouble, isBehind } = exchange
  const lost = connection.hasLostMessage ? " What you did last did not reach it, and is not saved." : ""
  if (connection.isClosed) return [`No connection to the server.${lost || (exchange.isUnsaved ? " Not saved." : "")}`, true]
  if (data?.isTooLarge) return ["Not saved: the project is over 50 MB. Undo, or download its tables from their pages.", true]
  if (trouble === "unavailable") return ["Not saved: this browser stores nothing.", true]
  if (trouble && isBehind) return ["Not saved: this browser's storage is full.", true]
  if (connection.unansweredSince && Date.now() - connection.unansweredSince > PATIENCE_MS) return ["Waiting for the server…"]
  if (!data || data.asks) return ["Looking for your projects…"]
  if (isBehind || (data.write && !record)) return ["Saving…"]
  if (record?.deleted) return ["This project is deleted. An edit brings it back.", true]
  if (connection.hasLostMessage) return ["The connection broke. Check that your last change is here.", true]
  return [record ? "✓ Saved in this browser" : "Edits will be saved in this browser."]
}

function begin() {
  const tab = { exchange: null, line: null }
  tab.redraw = () => {
    if (!tab.line) return
    const [text, isWarning] = status(tab)
    if (tab.line.textContent !== text) tab.line.textContent = text
    tab.line.style.cssText = `font-size: .87rem; ${isWarning ? "font-weight: 600" : "opacity: .75"}`
  }
  tab.connection = watchConnection(tab.redraw)
  // Streamlit reconnects without drawing the page again, and a restarted server would ignore the next edit of it.
  setInterval(() => tab.connection.isClosed && tab.exchange.setStateValue?.("part", { time: Date.now() }), RECONNECT_MS)
  const look = () => document.hidden || tab.exchange.enqueue(() => tab.exchange.look())
  addEventListener("focus", look)
  document.addEventListener("visibilitychange", look)
  addEventListener("beforeunload", event => tab.exchange.isUnsaved && event.preventDefault())
  return tab
}

export default function ({ data, parentElement, setStateValue }) {
  const tab = (window.reliscopeProjects ??= begin())
  if (tab.exchange?.session !== data.session) {
    clearTimeout(tab.exchange?.timer)
    tab.exchange = new Exchange(data.session, tab.redraw)
  }
  if (data.write?.number > tab.exchange.written) tab.connection.hasLostMessage = false
  const hasMoved = tab.exchange.data && tab.exchange.data.project !== data.project
  tab.exchange.receive(data, setStateValue)
  if (hasMoved && tab.list?.dialog.open) tab.list.draw()
  if (data.received === null || parentElement.querySelector("button")) return
  const button = element("button", { ariaHasPopup: "dialog" }, "Projects")
  button.style.cssText = BUTTON_STYLE
  button.onclick = () => document.getElementById("projects") || (tab.list = new ProjectList(() => tab.exchange, button)).show()
  tab.line = element("div", { role: "status" })
  parentElement.append(tab.line, button)
  tab.redraw()
}
