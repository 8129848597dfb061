// Keeps a review in the address bar, which Streamlit clears at each change of page, and reads a self-contained link.

// Some hosts show the app in a frame of their own.
function outermost() {
  try {
    return top.location.origin === location.origin ? top : window
  } catch {
    return window
  }
}

function begin() {
  const outer = outermost()
  const memory = { fragment: outer.location.hash, asked: null }
  memory.completed = address => Object.assign(new URL(address), { search: memory.query, hash: memory.fragment }).href
  // Pasting another self-contained link changes only the fragment, which by itself loads nothing.
  outer.addEventListener("hashchange", ({ newURL }) => {
    const { hash } = new URL(newURL)
    if (/^#v\d+\./.test(hash) && hash !== memory.fragment) {
      memory.fragment = hash
      outer.history.replaceState(outer.history.state, "", newURL)
      outer.location.reload()
    }
  })
  // A page opened in a new tab is part of the review too.
  const completeLink = ({ target }) => {
    const link = target.closest?.('a[data-testid="stSidebarNavLink"], a[data-testid="stPageLink-NavLink"]')
    if (link) link.href = memory.completed(link.href)
  }
  for (const event of ["pointerdown", "focusin"]) document.addEventListener(event, completeLink, true)
  return memory
}

export default function ({ data, setStateValue }) {
  const memory = (window.reliscopeReview ??= begin())
  memory.query = data.query
  for (const { history, location } of new Set([window, outermost()])) {
    // Replacing, where Streamlit's query parameters would push, leaves the Back button working.
    const address = memory.completed(location.href)
    if (address !== location.href) history.replaceState(history.state, "", address)
  }
  if (data.ask && memory.asked !== data.ask) {
    memory.asked = data.ask
    setStateValue("fragment", memory.fragment.slice(1, data.longest + 2))
  }
}
