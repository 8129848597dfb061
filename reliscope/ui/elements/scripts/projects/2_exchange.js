// This tab's exchange with its session on the server: messages out in numbered parts, and writes in.

// Streamlit refuses a message over 25 MB.
const PART_CHARACTERS = 4_000_000
const RESEND_MS = 5000
const PATIENCE_MS = 1000
const OPEN_PROJECT = "reliscope-project"

// The tab's own project outlasts a reload, and a new tab starts on the one that was opened last.
function rememberOpen(id) {
  try {
    for (const place of [sessionStorage, localStorage]) place.setItem(OPEN_PROJECT, id)
    // The server sees this before any script has run, and so does not draw the example first.
    document.cookie = `reliscope-has-projects=1; path=/; max-age=${(400 * DAY_MS) / 1000}; samesite=lax`
  } catch {}
}

function lastOpen() {
  try {
    return [sessionStorage, localStorage].map(place => place.getItem(OPEN_PROJECT))
  } catch {
    return []
  }
}

class Exchange {
  outbox = []
  posted = 0
  queue = Promise.resolve()
  written = 0
  // The last revision of this tab's that was stored, and the last of another's that the server was told of.
  accepted = ""
  reported = ""
  // "", "full" or "unavailable".
  trouble = ""
  isBehind = false
  record = null

  constructor(session, redraw) {
    Object.assign(this, { session, redraw })
  }

  receive(data, setStateValue) {
    if (data.received !== null) {
      this.outbox = this.outbox.filter(part => part.number > data.received)
      this.setStateValue = setStateValue
      this.flush()
    }
    this.enqueue(async () => {
      const isFirst = !this.data
      if (data.parting?.number > this.written) await this.part(data.parting).catch(() => {})
      if (data.project !== this.data?.project || data.base !== this.data?.base) {
        Object.assign(this, { accepted: "", isBehind: false, record: null })
      }
      this.data = data
      if (data.asks) return isFirst && this.openLast()
      if (data.write && data.write.number > this.written) await this.write(data.write)
      await this.look()
    })
  }

  // One at a time, in the order of their arrival.
  enqueue(job) {
    this.queue = this.queue
      .then(job)
      .catch(error => this.report(error?.name === "QuotaExceededError" ? "full" : "unavailable"))
      .then(this.redraw)
  }

  async openLast() {
    await storage.erase(record => Date.now() - record.deleted > RECOVERY_DAYS * DAY_MS).catch(() => {})
    const kept = (await storage.list()).filter(record => !record.deleted).map(record => record.id)
    await this.open([...lastOpen(), ...kept].find(id => kept.includes(id)))
  }

  // Without an id, the example.
  async open(id) {
    this.post({ kind: "open", ...(id ? await storage.read(id) : {}) })
  }

  async write({ record, texts = {}, base, number }) {
    this.written = number
    this.isBehind = true
    this.redraw()
    const attempt = each => storage.write(each, texts, [base, this.accepted])
    // Where room is short, the project counts for more than its history.
    const outcome = await attempt(record).catch(() => attempt({ ...record, undo: [], redo: [] }))
    if (outcome === "resend") this.post({ kind: "resend" })
    if (outcome !== "stored") return
    if (!this.accepted) navigator.storage?.persist?.()
    Object.assign(this, { accepted: record.revision, isBehind: false })
    this.report("")
  }

  // The server no longer holds this project, and so cannot merge it.
  async part({ record, texts, base, number }) {
    this.written = number
    if ((await storage.write(record, texts, [base, this.accepted])) === "stored") return
    await storage.write({ ...record, id: randomId(), name: `${nameOf(record)} (second version)` }, texts, [])
  }

  // Tells the server if another tab, or the list, has changed the open project.
  async look() {
    const { project, base, asks } = this.data
    if (asks || this.trouble === "unavailable") return
    const isNew = !this.record
    this.record = await storage.record(project)
    if (!this.record) return
    if (isNew) rememberOpen(project)
    if ([base, this.accepted, this.reported].includes(this.record.revision)) return
    const stored = await storage.read(project)
    this.reported = stored.record?.revision
    if (stored.record) this.post({ kind: "changed", accepted: this.accepted, ...stored })
  }

  report(trouble) {
    if (trouble !== this.trouble) this.post({ kind: trouble || "saved" })
    this.trouble = trouble
  }

  post(message) {
    // In ASCII, so that no cut falls inside a character.
    const escape = character => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`
    const whole = JSON.stringify(message).replace(/[\u0080-\uffff]/g, escape)
    for (let start = 0; start < whole.length; start += PART_CHARACTERS) {
      const [text, share] = [whole.slice(start, start + PART_CHARACTERS), (start + PART_CHARACTERS) / whole.length]
      this.outbox.push({ session: this.session, number: ++this.posted, text, share: Math.min(share, 1) })
    }
    this.flush()
  }

  // The next part goes once the server has confirmed the last. A change of page can drop one, so it is repeated.
  flush(isRepeat = false) {
    const [part] = this.outbox
    if (part === this.inFlight && !isRepeat) return
    clearTimeout(this.timer)
    this.inFlight = part
    if (!part) return
    this.setStateValue("part", { ...part, time: Date.now() })
    this.timer = setTimeout(() => this.flush(true), RESEND_MS)
  }

  get isUnsaved() {
    return this.isBehind || Boolean(this.data?.isTooLarge)
  }
}

// An edit is saved by way of the server, so "Saved" holds only while the server answers.
function watchConnection(redraw) {
  const connection = { unansweredSince: 0, isClosed: false, hasLostMessage: false }
  const [send, watched] = [WebSocket.prototype.send, new WeakSet()]
  const note = fields => redraw(Object.assign(connection, fields))
  WebSocket.prototype.send = function (...parts) {
    if (!watched.has(this)) {
      watched.add(this)
      this.addEventListener("message", () => connection.unansweredSince && note({ unansweredSince: 0, isClosed: false }))
      this.addEventListener("close", () => note({ isClosed: true, hasLostMessage: connection.unansweredSince > 0 }))
    }
    connection.unansweredSince ||= Date.now()
    setTimeout(redraw, PATIENCE_MS + 50)
    return send.apply(this, parts)
  }
  return connection
}
