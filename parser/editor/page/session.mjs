// What the page works on, and all that changes it. It needs no DOM.

import { column, comment, withComment } from "./conllu.mjs";
import { DiskFile } from "./disk.mjs";
import { Views } from "./figures.mjs";
import { Library } from "./library.mjs";
import { Unreachable, ask, groupsOf } from "./server.mjs";
import { Work, newId } from "./work.mjs";

export const PER_PAGE = 10;
const RETRY_MS = 1000, RESIZED = 40;
// After these, a word's number may mean another word.
const RENUMBERING = ["split", "multiword", "join", "split sentence", "join sentences"];

export class Session {
  work = null;
  // The place of the sentence that the user is at.
  place = 0;
  model = "";
  width = 1100;
  relations = [];
  views = new Views();
  files = [];
  // Why the server, or the file, is behind.
  trouble = "";
  // The model and the document that `relations` are of.
  relationsOf = "";
  busy = 0;
  #running = new Set();
  #again = new Set();
  #timer;

  // `render` shows the state, and `say` a message, which may be bad news.
  constructor(render, say) {
    Object.assign(this, { render, say });
    this.library = new Library(() => this.run(() => this.#follow()));
  }

  get title() {
    return this.library.titles.get(this.work?.origin.id);
  }

  get file() {
    return this.files.find(({ id }) => id === this.title?.file);
  }

  get first() {
    return this.place - (this.place % PER_PAGE);
  }

  get shown() {
    return this.work?.sentences.slice(this.first, this.first + PER_PAGE) ?? [];
  }

  // Every action goes through here.
  async run(action) {
    this.busy++;
    this.render();
    try {
      return await action();
    } catch (error) {
      return void this.say(error.message, true);
    } finally {
      this.place = Math.max(0, Math.min(this.place, (this.work?.sentences.length ?? 0) - 1));
      this.catchUp();
      this.busy--;
      this.render();
    }
  }

  ask(what, question, work = this.work) {
    return ask(what, { model: this.model, declaration: work.declaration, sample: work.sample, ...question });
  }

  // Send what waits, fetch the pictures that are missing, and save the files.
  catchUp() {
    this.#keepUp("edits", () => this.#sendEdits());
    this.#keepUp("pictures", () => this.#fetchPictures());
    this.#keepUp("files", () => this.#saveFiles());
  }

  // A job runs once at a time. If it fails, it is tried again later.
  async #keepUp(name, job) {
    this.#again.add(name);
    if (this.#running.has(name)) return;
    this.#running.add(name);
    this.busy++;
    try {
      while (this.#again.delete(name)) await job();
    } catch (error) {
      this.trouble = error.message;
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.catchUp(), RETRY_MS);
    }
    this.#running.delete(name);
    this.busy--;
    this.render();
  }

  async #sendEdits() {
    for (const work of this.library.works) {
      while (work.pending.length) {
        await this.library.commit(work, await this.#answer(work, work.pending[0]));
        this.render();
        this.#keepUp("files", () => this.#saveFiles());
        this.#keepUp("pictures", () => this.#fetchPictures());
      }
    }
  }

  async #answer(work, { id, keys, edit, reparse }) {
    const at = work.placeOf(keys[0]), old = at < 0 ? [] : work.sentences.slice(at, at + keys.length);
    const { width } = this;
    try {
      if (`${old.map(({ key }) => key)}` !== `${keys}`) throw new Error("A correction was dropped, since its sentence has other words now.");
      const { blocks, views, warnings } = await this.ask("correct", { blocks: old.map(({ text }) => text), edit, reparse, width }, work);
      this.trouble = "";
      this.views.keep(blocks, views, width);
      if (warnings.length) this.say(warnings.join(" "), true);
      return Work.change(old, blocks, { keepsKey: !RENUMBERING.includes(edit.kind), request: id });
    } catch (error) {
      if (error instanceof Unreachable) throw error;
      this.say(error.message, true);
      return { type: "drop", request: id };
    }
  }

  async #fetchPictures() {
    const { width, work } = this, isStale = (view) => !view || Math.abs(view.width - width) > RESIZED;
    const blocks = this.shown.map(({ text }) => text).filter((text) => isStale(this.views.get(text)));
    const asked = `${this.model} ${work?.origin.id}`;
    if (!work || (!blocks.length && this.relationsOf === asked)) return;
    const { views, relations } = await this.ask("draw", { blocks, width });
    if (this.relationsOf !== asked) {
      const used = work.sentences.flatMap(({ text }) => column(text, "DEPREL", work.declaration));
      this.relations = [...new Set([...relations, ...used])].filter((name) => name !== "_");
    }
    Object.assign(this, { trouble: "", relationsOf: asked });
    this.views.keep(blocks, views, width);
  }

  async #saveFiles() {
    for (const file of this.files.filter(({ work }) => work && !work.isOnDisk)) {
      await this.#sync(file);
      this.trouble = "";
    }
  }

  async #sync(file, options) {
    const before = file.work, work = await file.sync(options);
    if (this.work === before && work !== before) {
      this.work = work;
      this.place = Math.min(this.place, Math.max(work.sentences.length - 1, 0));
      this.#keepUp("pictures", () => this.#fetchPictures());
    }
    return work;
  }

  // Take in what another tab or another program has done.
  async #follow() {
    await this.library.refresh();
    if (this.work) await this.library.commit(this.work);
    if (this.title?.isDeleted) await this.openLatest();
  }

  async lookAtFile() {
    if (this.file) await this.#sync(this.file, { looks: true }).catch(() => {});
  }

  async findFiles() {
    const onReplaced = (file, kept) =>
      this.say(`Another program has changed ${file.name}, which was read again.${kept ? ` What you had not saved is in the document “${kept}”.` : ""}`, true);
    this.files = (await ask("files")).files.map((file) => new DiskFile(file, this.library, onReplaced));
  }

  // By the id of a document, or of a file.
  async open(id, place = 0) {
    const file = this.files.find((served) => [id, this.library.titles.get(id)?.file].includes(served.id));
    const work = file ? await file.sync({ looks: true }) : await this.library.open(id);
    if (work) Object.assign(this, { work, place });
    return work;
  }

  async openLatest() {
    const titles = [...this.library.titles.values()].filter(({ isDeleted }) => !isDeleted);
    const id = this.files[0]?.id ?? titles.sort((a, b) => b.time - a.time)[0]?.id;
    this.work = null;
    if (id) await this.open(id);
  }

  async add(name, text, reparse) {
    const work = new Work({ id: newId(), name, text, reparse });
    if (!work.sentences.length) throw new Error("There is no sentence in that.");
    Object.assign(this, { work: await this.library.add(work), place: 0 });
  }

  // Parse the sentences that lack arcs.
  async fill() {
    const { work } = this, lacksArcs = ({ text }) => column(text, "HEAD", work.declaration).includes("_");
    for (const group of groupsOf(work.sentences.filter(lacksArcs))) {
      const { blocks } = await this.ask("fill", { blocks: group.map(({ text }) => text) }, work);
      const filled = new Map(group.map(({ version }, at) => [version, blocks[at]]));
      const places = group.map(({ key }) => work.placeOf(key)).filter((at) => at >= 0);
      const old = work.sentences.slice(places[0], places.at(-1) + 1);
      await this.library.commit(work, Work.change(old, old.map(({ version, text }) => filled.get(version) ?? text)));
    }
  }

  // An edit that needs the parser waits in the log until the server has answered.
  async request(key, edit) {
    const { work } = this, at = work.placeOf(key);
    const keys = work.sentences.slice(at, at + (edit.kind === "join sentences" ? 2 : 1)).map((sentence) => sentence.key);
    if (work.pending.some((other) => RENUMBERING.includes(other.edit.kind) && other.keys.some((own) => keys.includes(own)))) {
      throw new Error("This sentence waits for the server to split or join. Undo that, or wait.");
    }
    if (edit.kind === "join sentences" && keys.length < 2) throw new Error("No sentence follows this one.");
    if (edit.kind === "split sentence") edit = { ...edit, value: this.#freeId(comment(work.sentences[at].text, "sent_id")) };
    await this.library.commit(work, { type: "request", request: { id: newId(), keys, edit, reparse: work.reparse } });
  }

  #freeId(id) {
    const taken = new Set(this.work.sentences.map(({ text }) => comment(text, "sent_id")));
    for (const { edit } of this.work.pending) taken.add(edit.value);
    let count = 2;
    const name = () => `${id.replace(/\s/g, "_")}-${count}`;
    while (taken.has(name())) count++;
    return name();
  }

  // A change that needs no server: `rewrite` gives the texts that replace a sentence's.
  async change(key, rewrite, options) {
    const { work } = this;
    for (let place; place === undefined; ) {
      const sentence = work.sentences[work.placeOf(key)];
      if (!sentence) throw new Error("That sentence was split or joined meanwhile.");
      const texts = rewrite(sentence.text);
      if (texts.length === 1 && texts[0] === sentence.text) return;
      place = await this.library.commit(work, Work.change([sentence], texts, options));
    }
  }

  setComment(key, name, value) {
    return this.change(key, (text) => [withComment(text, name, value)]);
  }

  // "undo" or "redo".
  async step(type) {
    const { work } = this, place = await this.library.commit(work, { type });
    if (work === this.work) this.place = place ?? this.place;
  }
}
