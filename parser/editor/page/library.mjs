// The documents that the browser keeps, in IndexedDB. Its transactions put the entries of all tabs
// in one order. Where it fails, work goes on in memory, and counts as unsaved.

import { Work, newId } from "./work.mjs";

const STORES = ["titles", "origins", "entries"];
const result = (request) =>
  new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }));
const entriesFrom = (id, first) => IDBKeyRange.bound([id, first], [id, Infinity]);

export class Library {
  #database;
  #queue = Promise.resolve();
  #channel = new BroadcastChannel("arcloom");
  // For each work in memory, how much of its log is stored; -1 if not even its origin is.
  #stored = new Map();
  #busy = 0;
  // Each has an id, a name, a time and `isDeleted`; that of a file on disk also has `file`.
  titles = new Map();

  // `onChange` is called when another tab has stored something.
  constructor(onChange) {
    this.#database = (async () => {
      const request = indexedDB.open("arcloom", 1);
      request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name));
      return result(request);
    })();
    this.#channel.onmessage = onChange;
  }

  get isBusy() {
    return this.#busy > 0;
  }

  isSaved(work) {
    return this.#stored.get(work) === work.log.length;
  }

  // Those in memory.
  get works() {
    return [...this.#stored.keys()];
  }

  get unsaved() {
    return this.works.filter((work) => !this.isSaved(work));
  }

  // Tells whether the job and its transaction have succeeded. `after` is told so too, in its turn.
  #run(job, after = () => {}) {
    this.#busy++;
    const attempt = async () => {
      const transaction = (await this.#database).transaction(STORES, "readwrite");
      const ended = new Promise((resolve) => Object.assign(transaction, { oncomplete: () => resolve(true), onabort: () => resolve(false) }));
      await job(...STORES.map((name) => transaction.objectStore(name))).catch(() => transaction.abort());
      return ended;
    };
    return (this.#queue = this.#queue.then(attempt).catch(() => false).then((succeeded) => {
      after(succeeded);
      this.#busy--;
      return succeeded;
    }));
  }

  refresh() {
    return this.#run(async (titles) => {
      const unsaved = this.unsaved.map(({ origin }) => this.titles.get(origin.id));
      this.titles = new Map([...(await result(titles.getAll())), ...unsaved].map((title) => [title.id, title]));
    });
  }

  async add(work) {
    const { id, name, file } = work.origin;
    this.titles.set(id, { id, name, file, time: Date.now(), isDeleted: false });
    this.#stored.set(work, -1);
    await this.commit(work);
    return work;
  }

  async open(id) {
    const inMemory = () => this.works.find(({ origin }) => origin.id === id);
    await this.#run(async (titles, origins) => {
      const origin = !inMemory() && (await result(origins.get(id)));
      if (origin) this.#stored.set(new Work(origin), 0);
    });
    const work = inMemory();
    if (work) await this.commit(work);
    return work;
  }

  // Takes in what other tabs have added, and then an entry. Gives the place that this has changed.
  async commit(work, entry) {
    let place, hasNews = false, isApplied = !entry;
    const apply = () => {
      if (!isApplied) place = work.apply(entry);
      isApplied = true;
    };
    const job = async (titles, origins, entries) => {
      const count = this.#stored.get(work);
      const newer = await result(entries.getAll(entriesFrom(work.origin.id, Math.max(count, 0))));
      if (count >= 0 && !(await result(origins.count(work.origin.id)))) this.#stored.set(work, -1);
      else if (newer.length && count !== work.log.length) this.#fork(work);
      else if (newer.length) {
        newer.forEach((theirs) => work.apply(theirs));
        this.#stored.set(work, work.log.length);
      }
      apply();
      const { id, name, file } = work.origin, first = this.#stored.get(work);
      hasNews = first < work.log.length;
      if (first < 0) {
        if (!this.titles.has(id)) this.titles.set(id, { id, name, file, time: Date.now(), isDeleted: false });
        titles.put(this.titles.get(id), id);
        origins.put(work.origin, id);
      }
      for (let at = Math.max(first, 0); at < work.log.length; at++) entries.put(work.log[at], [id, at]);
    };
    await this.#run(job, (succeeded) => {
      apply();
      if (succeeded) this.#stored.set(work, work.log.length);
      if (succeeded && hasNews) this.#channel.postMessage(null);
    });
    return place;
  }

  // Another tab has gone on from the stored log, while this one could not store its own entries.
  #fork(work) {
    work.origin = { ...work.origin, id: newId(), name: `copy of ${work.origin.name}`, file: undefined };
    this.#stored.set(work, -1);
  }

  async retitle(id, changes) {
    const title = Object.assign(this.titles.get(id), changes);
    await this.#run(async (titles) => titles.put(title, id));
    this.#channel.postMessage(null);
  }

  async eraseDeleted() {
    const ids = [...this.titles.values()].filter(({ isDeleted }) => isDeleted).map(({ id }) => id);
    for (const work of this.#stored.keys()) if (ids.includes(work.origin.id)) this.#stored.delete(work);
    await this.#run(async (titles, origins, entries) => {
      for (const id of ids) [titles.delete(id), origins.delete(id), entries.delete(entriesFrom(id, 0))];
    });
    ids.forEach((id) => this.titles.delete(id));
    for (const work of this.unsaved) await this.commit(work);
    this.#channel.postMessage(null);
  }
}
