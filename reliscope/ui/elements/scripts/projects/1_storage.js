// The projects in IndexedDB. A record names the chunks of its project and of each step, and a chunk is kept once.
const [RECORDS, CHUNKS] = ["projects", "drafts"]
const RECOVERY_DAYS = 30
const DAY_MS = 86_400_000

const randomId = () => [...crypto.getRandomValues(new Uint8Array(8))].map(n => n.toString(16).padStart(2, "0")).join("")
const chunkKeys = id => IDBKeyRange.bound(id, `${id}\uffff`)
const namesIn = record => new Set([record, ...record.undo, ...record.redo].flatMap(each => each.chunks))
const result = request =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result)
    request.onerror = () => reject(request.error)
  })

// Version 1 kept one draft under the key "project". As the chunk "" of the project "project" it stays where it is,
// so the migration needs no room and cannot damage it.
function migrate({ target: { result: database, transaction }, oldVersion }) {
  const chunks = oldVersion ? transaction.objectStore(CHUNKS) : database.createObjectStore(CHUNKS)
  const records = database.createObjectStore(RECORDS, { keyPath: "id" })
  const draft = { version: 2, id: "project", revision: "draft", name: null, sources: [], chunks: [""], undo: [], redo: [] }
  chunks.count("project").onsuccess = ({ target }) => target.result && records.put({ ...draft, changed: Date.now() })
}

// Resolves once the work is on disk. All of it is stored or none, and tabs take turns.
async function transact(mode, work) {
  const opening = indexedDB.open("reliscope", 2)
  opening.onupgradeneeded = migrate
  const database = await result(opening)
  try {
    const transaction = database.transaction([RECORDS, CHUNKS], mode, { durability: "strict" })
    const completion = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve
      transaction.onabort = () => reject(transaction.error)
    })
    const working = work(transaction.objectStore(RECORDS), transaction.objectStore(CHUNKS))
    working.catch(() => transaction.error || transaction.abort())
    const [worked, completed] = await Promise.allSettled([working, completion])
    if (completed.status === "rejected") throw completed.reason ?? worked.reason
    return worked.value
  } finally {
    database.close()
  }
}

async function withTexts(record, chunks) {
  const [keys, texts] = await Promise.all([chunks.getAllKeys, chunks.getAll].map(get => result(get.call(chunks, chunkKeys(record.id)))))
  return { record, texts: Object.fromEntries(keys.map((key, index) => [key.slice(record.id.length), texts[index]])) }
}

const storage = {
  // The newest first.
  list: () => transact("readonly", async records => (await result(records.getAll())).sort((a, b) => b.changed - a.changed)),

  record: id => transact("readonly", records => result(records.get(id))),

  read: id =>
    transact("readonly", async (records, chunks) => {
      const record = await result(records.get(id))
      return record ? withTexts(record, chunks) : {}
    }),

  // "stored", "changed" if another has written since one of the revisions `seen`, or "resend" if a chunk is missing.
  write: (record, texts, seen) =>
    transact("readwrite", async (records, chunks) => {
      const stored = await result(records.get(record.id))
      if (stored && !seen.includes(stored.revision)) return "changed"
      const needed = namesIn(record)
      const present = new Set((await result(chunks.getAllKeys(chunkKeys(record.id)))).map(key => key.slice(record.id.length)))
      if ([...needed].some(name => !present.has(name) && !(name in texts))) return "resend"
      for (const name of present) if (!needed.has(name)) chunks.delete(record.id + name)
      for (const name of needed) if (!present.has(name)) chunks.put(texts[name], record.id + name)
      records.put({ ...record, changed: Date.now() })
      return "stored"
    }),

  update: (id, fields) =>
    transact("readwrite", async records => {
      const record = await result(records.get(id))
      if (record) records.put({ ...record, ...fields })
    }),

  duplicate: (id, name) =>
    transact("readwrite", async (records, chunks) => {
      const { record, texts } = await withTexts(await result(records.get(id)), chunks)
      const copy = { ...record, id: randomId(), revision: randomId(), name, undo: [], redo: [], changed: Date.now() }
      for (const chunk of namesIn(copy)) chunks.put(texts[chunk], copy.id + chunk)
      records.put(copy)
    }),

  // Only what is still deleted: another tab may have brought it back since the list was drawn.
  erase: isDue =>
    transact("readwrite", async (records, chunks) => {
      for (const record of await result(records.getAll())) {
        if (!record.deleted || !isDue(record)) continue
        records.delete(record.id)
        chunks.delete(chunkKeys(record.id))
      }
    }),
}
