// Keeping a document and its file on disk the same.

import { blocksOf } from "./conllu.mjs";
import { ask } from "./server.mjs";
import { Work, newId } from "./work.mjs";

const CONFLICT = 409;
const encoder = new TextEncoder();

// Where each text stands in a file, in bytes. Sizes that are `known` are not measured again.
export function rangesOf(texts, known = new Map()) {
  const ranges = new Map();
  let at = 0;
  for (const text of texts) {
    const old = known.get(text), size = old ? old[1] - old[0] : encoder.encode(text).length;
    ranges.set(text, [at, (at += size)]);
  }
  return ranges;
}

// A file's new content: the ranges that it has already, and the texts that it lacks.
export function partsOf(texts, ranges) {
  const parts = [];
  for (const text of texts) {
    const range = ranges.get(text), last = parts.at(-1);
    if (range && Array.isArray(last) && last[1] === range[0]) last[1] = range[1];
    else parts.push(range ? [...range] : text);
  }
  return parts;
}

export class DiskFile {
  #revision = "";
  #ranges;
  #queue = Promise.resolve();

  // `onReplaced` is told when the file has changed under its document, and whether that had more.
  constructor({ id, name }, library, onReplaced) {
    Object.assign(this, { id, name, library, onReplaced, work: null });
  }

  // Notice what others have done to the file, and save. Gives the document that now stands for it.
  sync({ looks = false } = {}) {
    const done = this.#queue.then(() => this.#sync(looks));
    this.#queue = done.catch(() => {});
    return done;
  }

  async #sync(looks) {
    if (looks || this.work?.revision !== this.#revision) await this.#look();
    const { work } = this;
    if (work.isOnDisk) return work;
    const { changes } = work, texts = work.sentences.map(({ text }) => text);
    try {
      const { revision } = await ask("file", { file: this.id, revision: this.#revision, parts: partsOf(texts, this.#ranges) });
      [this.#revision, this.#ranges] = [revision, rangesOf(texts, this.#ranges)];
      await this.library.commit(work, { type: "saved", revision, changes });
    } catch (error) {
      if (error.status !== CONFLICT) throw error;
      return this.#sync(true);
    }
    return work;
  }

  async #look() {
    const { library } = this;
    const { revision, text } = await ask("file", { file: this.id, revision: this.#revision });
    await library.refresh();
    const title = [...library.titles.values()].find(({ file }) => file === this.id);
    let work = title && (await library.open(title.id));
    if (text !== undefined) [this.#revision, this.#ranges] = [revision, rangesOf(blocksOf(text))];
    if (work && work.revision !== revision) {
      if (text === undefined) {
        this.#revision = "";
        return this.#look();
      }
      if (work.text === text) await library.commit(work, { type: "saved", revision, changes: work.changes });
      else {
        const hadMore = !work.isOnDisk || work.pending.length > 0;
        const name = `${hadMore ? "your" : "earlier"} version of ${this.name}`;
        await library.retitle(title.id, { file: undefined, name, isDeleted: !hadMore });
        this.onReplaced(this, hadMore && name);
        work = null;
      }
    }
    if (!work && text === undefined) {
      this.#revision = "";
      return this.#look();
    }
    this.work = work ?? (await library.add(new Work({ id: newId(), name: this.name, file: this.id, revision, text, reparse: false })));
  }
}
