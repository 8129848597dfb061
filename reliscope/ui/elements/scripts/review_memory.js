// Keeps the manager's keys, and what the visitor has seen of each review. It only adds, so two tabs lose nothing.
const [KEYS, NOTES] = ["reliscope-keys", "reliscope-reviews"]
const VERSION = 1

const read = () => ({ keys: localStorage.getItem(KEYS) ?? "", notes: JSON.parse(localStorage.getItem(NOTES))?.notes ?? {} })

function begin() {
  const memory = { request: null, written: {}, reply: null }
  addEventListener("storage", ({ key }) => key === KEYS && memory.reply(read()))
  return memory
}

export default function ({ data, setStateValue }) {
  const memory = (window.reliscopeMemory ??= begin())
  const isNew = memory.request !== data.request
  Object.assign(memory, { request: data.request, reply: value => setStateValue("reply", value) })
  try {
    const before = read()
    if (isNew) {
      const keys = [...new Set([...(data.forget ? [] : before.keys.split(" ")), ...data.add])].filter(Boolean).join(" ")
      keys ? localStorage.setItem(KEYS, keys) : localStorage.removeItem(KEYS)
      // A reply costs a run, which a first visit can do without.
      if (keys || data.forget || Object.keys(before.notes).length) memory.reply({ ...before, keys })
    }
    const news = Object.entries(data.notes).filter(([name, value]) => memory.written[name] !== value)
    memory.written = data.notes
    const notes = { ...before.notes, ...Object.fromEntries(news) }
    if (news.length) localStorage.setItem(NOTES, JSON.stringify({ version: VERSION, notes }))
  } catch {
    if (isNew && data.add.length) memory.reply({ failed: true })
  }
}
