// A document is its first text and a log of entries. Replaying the log gives its state, so every
// tab and every reload sees the same sentences, the same history and the same waiting edits.
//
// A sentence has a `key`, which lasts while its words do, and a `version`, which every change
// renews. A change names the versions that it replaces, so a late one does nothing.

import { blocksOf, column, declarationOf } from "./conllu.mjs";

const SAMPLE_SENTENCES = 30;

export const newId = () => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);

export class Work {
  // The origin has an id, a name, a text and `reparse`; for a file on disk, its `file` and `revision`.
  constructor(origin) {
    this.origin = origin;
    this.sentences = blocksOf(origin.text).map((text, at) => ({ key: `${at}`, version: `${at}`, text }));
    this.declaration = declarationOf(this.sentences[0]?.text);
    const forms = ({ text }) => column(text, "FORM", this.declaration).join(" ");
    this.sample = this.sentences.slice(0, SAMPLE_SENTENCES).map(forms).join("\n").slice(0, 4000).toWellFormed();
    Object.assign(this, { log: [], past: [], future: [], pending: [], changes: 0, savedChanges: 0 });
    Object.assign(this, { reparse: origin.reparse, revision: origin.revision });
  }

  get text() {
    return this.sentences.map(({ text }) => text).join("");
  }

  get isOnDisk() {
    return this.changes === this.savedChanges;
  }

  placeOf(key) {
    return this.sentences.findIndex((sentence) => sentence.key === key);
  }

  // The entry that replaces some sentences with texts. It may be the answer to a `request`.
  static change(old, texts, { keepsKey = true, request } = {}) {
    const keys = keepsKey && old.length === texts.length ? old.map(({ key }) => key) : [];
    const added = texts.map((text, at) => ({ key: keys[at] ?? newId(), version: newId(), text }));
    return { type: "change", removed: old.map(({ version }) => version), added, request };
  }

  // Gives the place of the sentence that has changed, if one has.
  apply(entry) {
    this.log.push(entry);
    return this[`_${entry.type}`](entry);
  }

  _change({ removed, added, request }) {
    const at = this.sentences.findIndex(({ version }) => version === removed[0]);
    const old = at < 0 ? [] : this.sentences.slice(at, at + removed.length);
    const isCurrent = old.length === removed.length && old.every(({ version }, n) => version === removed[n]);
    if (!isCurrent || (request && this.pending[0]?.id !== request)) return undefined;
    if (request) this.pending.shift();
    else this.future = [];
    this.past.push({ at, old, added });
    return this._splice(at, old, added);
  }

  _splice(at, removed, added) {
    this.sentences = [...this.sentences.slice(0, at), ...added, ...this.sentences.slice(at + removed.length)];
    this.changes++;
    return Math.min(at, this.sentences.length - 1);
  }

  _request({ request }) {
    this.pending.push(request);
    this.future = [];
  }

  _drop({ request }) {
    this.pending = this.pending.filter(({ id }) => id !== request);
  }

  _undo() {
    const step = this.pending.length ? { request: this.pending.pop() } : this.past.pop();
    if (step) this.future.push(step);
    return step?.added && this._splice(step.at, step.added, step.old);
  }

  // A request gets a new id, so that the answer to its first sending stays late.
  _redo() {
    const step = this.future.pop();
    if (step?.request) this.pending.push({ ...step.request, id: `${step.request.id}+` });
    else if (step) this.past.push(step);
    return step?.added && this._splice(step.at, step.old, step.added);
  }

  _reparse({ value }) {
    this.reparse = value;
  }

  _saved({ revision, changes }) {
    Object.assign(this, { revision, savedChanges: changes });
  }
}

// The documents in what the first version of the page kept, with their histories; the last was open.
export function migrated(stored, id) {
  const works = [];
  let { name, reparse, sentences } = stored, changes = [];
  const finish = () => {
    const work = new Work({ id: `${id}-${works.length}`, name, reparse, text: sentences.join("") });
    for (const [at, text] of changes) work.apply(Work.change([work.sentences[at]], [text]));
    if (sentences.length) works.unshift(work);
  };
  for (const step of (stored.past ?? []).toReversed()) {
    if (step.sentences) {
      finish();
      ({ name, reparse, sentences } = step);
      changes = [];
    } else {
      changes.unshift([step.index, sentences[step.index]]);
      sentences = sentences.with(step.index, step.sentence);
    }
  }
  finish();
  return works;
}
