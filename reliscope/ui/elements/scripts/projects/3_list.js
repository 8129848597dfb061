// The list of projects. It reads the browser's storage itself, so it opens at once and whatever state the page is in.
const UNNAMED = "Unnamed project"
const NAME_CHARACTERS = 80
const THEME = ["primary-color", "background-color", "secondary-background-color", "text-color", "border-color", "font"]
const LIST_STYLE = `
  #projects { width: min(46rem, 94vw); max-width: none; max-height: 86vh; box-sizing: border-box; padding: 1.2rem 1.4rem;
    border: 1px solid var(--st-border-color); border-radius: .6rem; font-family: var(--st-font); font-size: 1rem;
    color: var(--st-text-color); background: var(--st-background-color) }
  #projects::backdrop { background: #0007 }
  #projects h2 { font-size: 1.35rem; margin: 0; flex: 1 }
  #projects header, #projects form, #projects li { display: flex; flex-wrap: wrap; gap: .4rem; align-items: center }
  #projects > form { margin: .8rem 0 }
  #projects ul { margin: 0; padding: 0 }
  #projects li { padding: .45rem 0; border-top: 1px solid var(--st-border-color) }
  #projects li > :first-child { flex: 1 1 14rem; min-width: 0; overflow-wrap: anywhere }
  @media (max-width: 40rem) { #projects li > :first-child { flex-basis: 100% } }
  #projects small { display: block; font-size: .87rem; opacity: .75 }
  #projects > small, #projects details { margin-top: .8rem }
  #projects summary { cursor: pointer; padding-bottom: .4rem }
  #projects button, #projects input { font: inherit; color: inherit; padding: .35rem .7rem; border-radius: .4rem;
    border: 1px solid var(--st-border-color); background: none }
  #projects input { flex: 1 1 10rem; min-width: 0; background: var(--st-secondary-background-color) }
  #projects button { cursor: pointer }
  #projects button:hover { border-color: var(--st-primary-color) }
  #projects button.main { color: #fff; background: #1f66b3; border-color: #1f66b3 }
  #projects button.minor { border-color: transparent; padding-inline: .4rem }
  #projects button.minor:hover { text-decoration: underline }
  #projects [role=alert]:not(:empty) { padding: .6rem; margin-bottom: .6rem; border-radius: .4rem; background: #ffa4212e }`

// Children are appended as text, never parsed.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children.filter(Boolean))
  return made
}

const nameOf = record => record.name || (record.name === null ? "Your earlier work" : UNNAMED)
const TIME = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" })

class ProjectList {
  // `current` gives the tab's exchange, which a restart of the server replaces.
  constructor(current, themed) {
    const theme = getComputedStyle(themed)
    this.current = current
    this.alert = element("div", { role: "alert" })
    this.rows = element("div")
    this.advice = element("small")
    const close = element("button", { className: "minor", onclick: () => this.dialog.close() }, "Close")
    const example = { type: "button", onclick: () => this.leave(exchange => exchange.open()) }
    const start = name => this.leave(exchange => exchange.post({ kind: "new", name: name || this.freeName("New project") }))
    this.dialog = element(
      "dialog",
      { id: "projects", ariaLabel: "Projects", onclose: () => this.dialog.remove() },
      element("style", {}, LIST_STYLE),
      element("header", {}, element("h2", {}, "Projects"), close),
      this.nameForm("Name of a new project", "", "New project", start, element("button", example, "Open the example")),
      this.alert,
      this.rows,
      this.advice,
    )
    for (const name of THEME) this.dialog.style.setProperty(`--st-${name}`, theme.getPropertyValue(`--st-${name}`))
    // Streamlit's one-letter shortcuts must not fire from here.
    this.dialog.onkeydown = event => event.stopPropagation()
  }

  async show() {
    await this.draw()
    document.body.appendChild(this.dialog).showModal()
    const isPersistent = await navigator.storage?.persisted?.()
    this.advice.textContent =
      `Projects stay in this browser, for ${location.host} only. ` +
      (isPersistent ? "It keeps them until you clear its site data. " : "It may clear them if the disk runs low or after weeks without a visit. ") +
      "Save what matters as a file too."
  }

  async draw() {
    await this.current().queue
    this.records = await storage.list().catch(error => this.fail(error) ?? [])
    const [kept, deleted] = [false, true].map(state => this.records.filter(record => Boolean(record.deleted) === state))
    const summary = element("summary", {}, `Deleted in the last ${RECOVERY_DAYS} days (${deleted.length})`)
    const open = this.rows.querySelector("details")?.open ?? false
    this.rows.replaceChildren(
      element("ul", {}, ...kept.map(record => this.row(record))),
      kept.length ? "" : element("p", {}, "No projects yet. Name one above, or edit the example: it then appears here."),
      deleted.length ? element("details", { open }, summary, element("ul", {}, ...deleted.map(each => this.deletedRow(each)))) : "",
    )
  }

  row(record) {
    const [{ id }, name] = [record, nameOf(record)]
    const isOpen = id === this.current().data?.project
    const rename = typed => this.change(() => storage.update(id, { name: typed || record.name, revision: randomId() }))
    const askName = () => {
      const cancel = element("button", { type: "button", className: "minor", onclick: () => this.draw() }, "Cancel")
      row.replaceChildren(this.nameForm("New name", record.name ?? "", "Save name", rename, cancel))
      row.querySelector("input").select()
    }
    const row = element(
      "li",
      {},
      this.about(name, [isOpen && "Open in this tab", `Changed ${TIME.format(record.changed)}`, record.sources?.join(", ")]),
      !isOpen && this.action("Open", name, () => this.leave(exchange => exchange.open(id)), ""),
      this.action("Duplicate", name, () => this.change(() => storage.duplicate(id, this.freeName(`${name} (copy)`)))),
      this.action("Rename", name, askName),
      this.action("Delete", name, () => this.remove(record, isOpen)),
    )
    return row
  }

  deletedRow(record) {
    const [{ id }, name] = [record, nameOf(record)]
    const erase = () => this.change(() => storage.erase(each => each.id === id))
    return element(
      "li",
      {},
      this.about(name, [`Can be restored until ${TIME.format(record.deleted + RECOVERY_DAYS * DAY_MS)}`]),
      this.action("Restore", name, () => this.change(() => storage.update(id, { deleted: null })), ""),
      this.action("Delete for good", name, () => this.confirm(`“${name}” cannot be brought back.`, "Erase it", erase)),
    )
  }

  about(name, details) {
    return element("div", {}, element("b", { dir: "auto" }, name), element("small", {}, details.filter(Boolean).join(" · ")))
  }

  action(verb, name, onclick, className = "minor") {
    return element("button", { className, onclick, ariaLabel: `${verb} ${name}` }, verb)
  }

  nameForm(label, value, verb, act, other) {
    const box = element("input", { value, ariaLabel: label, placeholder: label, maxLength: NAME_CHARACTERS })
    const onsubmit = event => {
      event.preventDefault()
      act(box.value.trim().toWellFormed?.() ?? box.value.trim())
    }
    return element("form", { onsubmit }, box, element("button", { className: "main" }, verb), other)
  }

  freeName(name) {
    const taken = new Set(this.records.map(nameOf))
    let free = name
    for (let number = 2; taken.has(free); number++) free = `${name} ${number}`
    return free
  }

  remove(record, isOpen) {
    const remove = async () => {
      await this.change(() => storage.update(record.id, { deleted: Date.now() }))
      this.alert.textContent ||= `“${nameOf(record)}” is deleted. You can restore it below for ${RECOVERY_DAYS} days.`
      const exchange = this.current()
      if (isOpen) exchange.enqueue(() => exchange.open(this.records.find(each => !each.deleted)?.id))
    }
    isOpen ? this.ifSaved(remove) : remove()
  }

  async change(action) {
    this.alert.replaceChildren()
    await action().catch(error => this.fail(error))
    const exchange = this.current()
    // There may be room now.
    if (exchange.trouble === "full") exchange.post({ kind: "resend" })
    exchange.enqueue(() => exchange.look())
    await this.draw()
    if (!this.dialog.contains(document.activeElement)) this.dialog.focus()
  }

  leave(action) {
    this.ifSaved(() => {
      const exchange = this.current()
      exchange.enqueue(() => action(exchange))
      this.dialog.close()
    })
  }

  ifSaved(action) {
    const warning = "The last changes to the open project are not saved, and would be lost. Save it as a file first."
    this.current().isUnsaved ? this.confirm(warning, "Lose those changes", action) : action()
  }

  confirm(text, verb, onclick) {
    const cancel = element("button", { className: "minor", onclick: () => this.alert.replaceChildren() }, "Cancel")
    this.alert.replaceChildren(`${text} `, element("button", { onclick }, verb), cancel)
    cancel.focus()
  }

  fail(error) {
    const isFull = error?.name === "QuotaExceededError"
    this.alert.textContent = isFull
      ? "This browser's storage is full, so nothing was changed. Delete a project for good to make room."
      : "This browser does not let Reliscope store anything. Keep your projects as files."
  }
}
