// The page: showing the session, and its controls.

import { column, retyped } from "./conllu.mjs";
import { element, newFigure, update } from "./figures.mjs";
import * as jumps from "./jumps.mjs";
import { ask } from "./server.mjs";
import { PER_PAGE, Session } from "./session.mjs";
import { migrated } from "./work.mjs";

// Where the first version of the page kept its one document; and where the settings are.
const FIRST_STORE = "arcloom", SETTINGS = "arcloom-settings";
const COLUMNS = ["form", "lemma", "upos", "xpos", "feats"];
const $ = (id) => document.getElementById(id);
const session = new Session(render, say);
const { library } = session;
// The word whose head is to be chosen; and the words that are to get the focus once they are drawn.
let picked = null, wanted = null;
let lastWord = 1, hasStarted = false;

function say(text, isBad = false) {
  $("message").textContent = text;
  $("message").classList.toggle("bad", isBad);
}

function act(action) {
  say("");
  return session.run(action);
}

const figureOf = (key) => [...$("trees").children].find((figure) => figure.dataset.key === key);
const wordAt = (key, word) => figureOf(key)?.querySelector(`.word[data-word="${word}"]`);
const placeOf = (part) => ({ key: part.closest("figure").dataset.key, word: +part.dataset.word });
const wordOf = ({ key, word }) => figureOf(key)?.shown.words?.[word - 1];

// A tab's own settings come before those that the last tab left.
function settings() {
  try {
    return JSON.parse(sessionStorage.getItem(SETTINGS) ?? localStorage.getItem(SETTINGS)) ?? {};
  } catch {
    return {};
  }
}

function keepSettings() {
  const kept = JSON.stringify({ model: session.model, text: $("text").value, id: session.work?.origin.id, place: session.place });
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(SETTINGS, kept);
  } catch {
    // They are only a convenience. `savedness` tells of the work itself.
  }
}

// What to say of the open document, and whether that is bad.
function savedness() {
  const { work, file, trouble, title } = session;
  if (!work) return ["", false];
  const count = work.pending.length, isInFile = file && work.isOnDisk;
  const waits = count ? ` ${count} correction${count > 1 ? "s wait" : " waits"} for the server.` : "";
  if (!library.isSaved(work) && !library.isBusy && !(file && !trouble)) return [`Unsaved: the browser's storage is full or closed.${waits}`, true];
  if (file && !isInFile && trouble) return [`Not saved to ${file.name}, but kept in this browser. ${trouble}${waits}`, true];
  if ((file && !isInFile) || !(isInFile || library.isSaved(work))) return ["Saving…", false];
  const where = file ? `Saved to ${file.name}.` : `Saved in this browser${title?.file ? ", but its file is not served" : ""}.`;
  return [where + waits + (trouble && ` ${trouble}`), Boolean(trouble)];
}

function offer(select, options, chosen) {
  if (select.dataset.options !== JSON.stringify(options)) select.replaceChildren(...options.map(([id, name]) => new Option(name, id)));
  select.dataset.options = JSON.stringify(options);
  if (chosen !== undefined) select.value = chosen;
  select.hidden = !options.length;
}

function renderBars() {
  const { work, files, first, shown } = session, count = work?.sentences.length ?? 0;
  const titles = [...library.titles.values()].sort((a, b) => a.time - b.time).filter(({ file }) => !files.some(({ id }) => id === file));
  const named = (some) => some.map(({ id, name }) => [id, name]);
  offer($("documents"), named([...files, ...titles.filter(({ isDeleted }) => !isDeleted)]), session.file?.id ?? work?.origin.id);
  offer($("deleted"), named(titles.filter(({ isDeleted }) => isDeleted).reverse()));
  $("restore").hidden = $("erase").hidden = $("deleted").hidden;
  $("delete").hidden = !work || Boolean(session.file);
  const [state, isBad] = savedness();
  if ($("saved").textContent !== state) $("saved").textContent = state;
  $("saved").classList.toggle("bad", isBad);
  $("rescue").hidden = !state.startsWith("Unsaved");
  for (const id of ["tools", "jumps", "help"]) $(id).hidden = !work;
  $("undo").disabled = !(work?.past.length || work?.pending.length);
  $("redo").disabled = !work?.future.length;
  $("pager").hidden = count <= PER_PAGE;
  $("previous").disabled = !first;
  $("next").disabled = first + PER_PAGE >= count;
  $("place").textContent = `${first + 1}–${first + shown.length} of ${count}`;
  if (!library.isBusy) $("reparse").checked = work?.reparse ?? true;
  document.body.classList.toggle("has-work", Boolean(work));
}

function renderFigures() {
  const { work, first, shown } = session;
  if ($("trees").work !== work) Object.assign($("trees"), { work }).replaceChildren();
  const hadFocus = $("trees").contains(document.activeElement);
  const figures = shown.map(({ key }) => figureOf(key) ?? newFigure(key));
  for (const figure of [...$("trees").children]) if (!figures.includes(figure)) figure.remove();
  figures.forEach((figure, at) => {
    const sentence = shown[at], before = () => work.sentences.slice(0, first + at);
    if ($("trees").children[at] !== figure) $("trees").insertBefore(figure, $("trees").children[at] ?? null);
    figure.classList.toggle("present", first + at === session.place);
    update(figure, sentence, {
      number: first + at + 1,
      view: session.views.get(sentence.text),
      isWaiting: work.pending.some(({ keys }) => keys.includes(sentence.key)),
      declaration: work.declaration,
      firstLine: () => before().reduce((sum, { text }) => sum + text.split("\n").length - 1, 1),
    });
  });
  if (hadFocus && !$("trees").contains(document.activeElement)) wanted ??= { words: [lastWord] };
  const present = figures[session.place - first];
  if (wanted && present?.shown.words) {
    const words = wanted.words.map((word) => wordAt(present.dataset.key, word)).filter(Boolean);
    document.querySelectorAll(".found").forEach((word) => word.classList.remove("found"));
    if (wanted.isFound) words.forEach((word) => word.classList.add("found"));
    present.scrollIntoView({ block: "nearest" });
    (words[0] ?? wordAt(present.dataset.key, 1)).focus();
    wanted = null;
  } else if (wanted && present?.shown.error) {
    present.querySelector(".as-text").focus();
    wanted = null;
  }
}

function render() {
  renderBars();
  renderFigures();
  if (picked && !wordOf(picked)) pick(null);
  markPicked();
  if (hasStarted) keepSettings();
  document.body.ariaBusy = session.busy > 0;
}

function markPicked() {
  document.querySelectorAll(".picked").forEach((part) => part.classList.remove("picked"));
  if (picked) figureOf(picked.key).querySelectorAll(`[data-word="${picked.word}"]`).forEach((part) => part.classList.add("picked"));
}

function pick(chosen) {
  picked = chosen && { ...chosen, was: wordOf(chosen) };
  markPicked();
  $("editor").hidden = !chosen;
  if (!chosen) return showDetails(false);
  const word = picked.was, fields = $("columns").elements;
  $("prompt").replaceChildren("Pick the head of ", element("b", {}, element("bdi", {}, word.form)), word.token && ` in ${word.token}`, ", or:");
  const names = [...new Set([...session.relations, word.relation])].sort();
  $("relation").replaceChildren(...names.map((name) => new Option(name, name, false, name === word.relation)));
  for (const name of [...COLUMNS, "relation"]) fields[name].value = word[name];
  fields.spaceAfter.checked = word.spaceAfter;
  $("parts").value = word.form;
  $("root").disabled = word.head === 0;
  $("ungroup").hidden = !word.token;
  $("group").hidden = word.spaceAfter;
  keepInSight();
}

function keepInSight() {
  document.documentElement.style.setProperty("--footer", `${document.querySelector("footer").offsetHeight}px`);
  if (picked) wordAt(picked.key, picked.word).scrollIntoView({ block: "nearest", inline: "nearest" });
}

function showDetails(isShown, focused) {
  $("details").hidden = !isShown;
  $("more").ariaExpanded = isShown;
  focused?.focus();
  keepInSight();
}

// Of the picked word.
function edit(...edits) {
  const { key, word } = picked;
  cancel();
  act(async () => {
    for (const change of edits) await session.request(key, { word, ...change });
  });
}

function applyColumns() {
  const { was } = picked, fields = $("columns").elements, isNew = (name) => fields[name].value !== was[name];
  const columns = Object.fromEntries(COLUMNS.filter(isNew).map((name) => [name, fields[name].value.toWellFormed()]));
  const space_after = fields.spaceAfter.checked === was.spaceAfter ? null : fields.spaceAfter.checked;
  const ofColumns = COLUMNS.some(isNew) || space_after !== null ? [{ kind: "columns", columns, space_after }] : [];
  edit(...(isNew("relation") ? [{ kind: "relation", value: fields.relation.value.trim() }] : []), ...ofColumns);
}

function cancel() {
  if (picked) wordAt(picked.key, picked.word).focus();
  pick(null);
}

function choose(part) {
  const own = placeOf(part);
  if (picked?.key !== own.key) pick(own);
  else if (picked.word === own.word) pick(null);
  else edit({ kind: "head", head: own.word });
}

function go(place, words = [1], isFound = false) {
  pick(null);
  session.place = Math.max(0, Math.min(place, session.work.sentences.length - 1));
  wanted = { words, isFound };
  showMenu(false);
}

const jump = (finder) => () => act(async () => {
  const { work } = session, { place, words } = await finder(session);
  if (work === session.work) go(place, words, true);
});

function showMenu(isShown) {
  document.body.classList.toggle("shows-menu", isShown);
  $("menu").ariaExpanded = isShown;
}

function focusBar(id) {
  showMenu(true);
  $(id).focus();
  $(id).select();
}

function download() {
  const texts = session.work.sentences.map(({ text }) => text), { name } = session.title;
  const href = URL.createObjectURL(new Blob(texts, { type: "application/octet-stream" }));
  element("a", { href, download: /\.\w+$/.test(name) ? name : "corrected.conllu" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function editAsText(key) {
  const sentence = session.work.sentences[session.work.placeOf(key)];
  $("lines").value = sentence.text.trim();
  $("keep").onclick = () => {
    const typed = $("lines").value, count = (text) => column(text, "ID", session.work.declaration).length;
    act(() => session.change(key, (text) => retyped(text, typed), { keepsKey: count(typed) === count(sentence.text) }));
  };
  $("source").showModal();
}

$("trees").addEventListener("focusin", ({ target }) => {
  const figure = target.closest("figure");
  session.place = Math.max(session.work.placeOf(figure.dataset.key), 0);
  lastWord = +target.dataset.word || 1;
  for (const other of $("trees").children) other.classList.toggle("present", other === figure);
});

$("trees").addEventListener("click", ({ target }) => {
  const key = target.closest("figure")?.dataset.key;
  if (target.closest(".word")) choose(target.closest(".word"));
  else if (target.matches(".label")) {
    pick(placeOf(target.closest(".arc")));
    $("relation").focus();
  } else if (target.matches(".as-text")) editAsText(key);
  else if (target.matches(".fill")) act(() => session.request(key, { kind: "fill" }));
});

$("trees").addEventListener("change", ({ target }) => {
  const { key } = target.closest("figure").dataset;
  const [name, value] = target.matches(".note") ? ["note", target.value] : ["checked", target.checked ? "yes" : ""];
  act(() => session.setComment(key, name, value));
});

$("trees").addEventListener("keydown", (event) => {
  if (event.target.matches(".note") && ["Enter", "Escape"].includes(event.key)) wordAt(placeOf(event.target).key, 1)?.focus();
  const part = event.target.closest(".word");
  if (!part || event.ctrlKey || event.metaKey || event.altKey) return;
  const own = placeOf(part), first = wordAt(own.key, 1).getBBox(), second = wordAt(own.key, 2)?.getBBox();
  const forwards = second && second.y === first.y && second.x < first.x ? -1 : 1;
  const withWord = (action) => () => {
    if (picked?.key !== own.key) pick(own);
    action();
  };
  const ofFigure = (name) => figureOf(own.key).querySelector(name);
  const action = {
    arrowright: () => wordAt(own.key, own.word + forwards)?.focus(),
    arrowleft: () => wordAt(own.key, own.word - forwards)?.focus(),
    arrowdown: () => act(() => go(session.place + 1)),
    arrowup: () => act(() => go(session.place - 1)),
    enter: () => choose(part),
    " ": () => choose(part),
    r: withWord(() => $("root").onclick()),
    l: withWord(() => $("relation").focus()),
    delete: withWord(() => $("release").onclick()),
    e: withWord(() => showDetails(true, $("columns").elements.form)),
    s: withWord(() => showDetails(true, $("parts"))),
    j: withWord(() => $("join").onclick()),
    b: withWord(() => $("break").onclick()),
    m: withWord(() => $("merge").onclick()),
    c: () => ofFigure(".checked").click(),
    t: () => ofFigure(".note").focus(),
    n: jump(jumps.nextUnchecked),
    u: jump(jumps.leastSure),
    g: () => focusBar("goto"),
    f: () => focusBar("pattern"),
  }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
});

addEventListener("keydown", (event) => {
  const isCommand = event.ctrlKey || event.metaKey, key = event.key?.toLowerCase();
  const isTyping = event.target.matches("textarea, input:not([type=checkbox])");
  if (key === "escape") {
    cancel();
    say("");
  } else if (key === "enter" && event.target === $("relation")) {
    event.preventDefault();
    $("relating").requestSubmit();
  } else if (key === "enter" && isCommand && event.target.closest("#input")) $("input").requestSubmit();
  else if (["z", "y"].includes(key) && isCommand && !isTyping && session.work) {
    event.preventDefault();
    $(key === "y" || event.shiftKey ? "redo" : "undo").onclick();
  }
});

function onSubmit(id, action) {
  $(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action(event);
  });
}

onSubmit("input", () => act(async () => {
  const text = $("text").value.toWellFormed();
  say("Parsing…");
  const { blocks, warnings } = await ask("parse", { model: session.model, text });
  const start = text.trim().split(/\s+/, 5).join(" ");
  await session.add(`${[...start].slice(0, 30).join("")}…`, blocks.join(""), true);
  showMenu(false);
  say(warnings.join(" "), true);
}));
onSubmit("relating", () => edit({ kind: "relation", value: $("relation").value }));
onSubmit("columns", applyColumns);
onSubmit("splitting", ({ submitter }) => edit({ kind: submitter?.id ?? "split", value: $("parts").value.toWellFormed() }));
onSubmit("going", jump(() => jumps.named(session, $("goto").value.trim())));
onSubmit("finding", jump(() => jumps.nextMatch(session, $("pattern").value.toWellFormed())));

const KINDS = { root: "head", release: "release", join: "join", group: "group", ungroup: "ungroup", break: "split sentence", merge: "join sentences" };
for (const [id, kind] of Object.entries(KINDS)) $(id).onclick = () => edit({ kind });
for (const type of ["undo", "redo"]) $(type).onclick = () => act(() => {
  pick(null);
  return session.step(type);
});
$("cancel").onclick = cancel;
$("more").onclick = () => showDetails($("details").hidden);
$("menu").onclick = () => showMenu(!document.body.classList.contains("shows-menu"));
$("previous").onclick = () => act(() => (session.place = Math.max(session.first - PER_PAGE, 0)));
$("next").onclick = () => act(() => (session.place = session.first + PER_PAGE));
$("unchecked").onclick = jump(jumps.nextUnchecked);
$("unsure").onclick = jump(jumps.leastSure);
$("download").onclick = $("rescue").onclick = download;
$("open").onclick = () => $("file").click();
$("text").oninput = keepSettings;
$("reparse").onchange = ({ target: { checked } }) => act(() => library.commit(session.work, { type: "reparse", value: checked }));
$("model").onchange = ({ target }) => act(() => (session.model = target.value));
$("documents").onchange = ({ target: { value } }) => act(() => session.open(value));

$("delete").onclick = () => act(async () => {
  await library.retitle(session.work.origin.id, { isDeleted: true, file: undefined });
  await session.openLatest();
  say("The document is deleted. “Bring back” restores it.");
});

$("restore").onclick = () => act(async () => {
  const id = $("deleted").value;
  await library.retitle(id, { isDeleted: false });
  await session.open(id);
});

$("erase").onclick = () => confirm("Erase all deleted documents? They cannot be brought back.") && act(() => library.eraseDeleted());

$("file").onchange = () => act(async () => {
  const [file] = $("file").files;
  if (!file) return;
  const bytes = await file.arrayBuffer();
  $("file").value = "";
  let text;
  try {
    text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new Error(`${file.name} is not UTF-8. \`arcloom convert\` makes it so.`);
  }
  if (!/^\uFEFF?\d+\t/m.test(text)) throw new Error(`${file.name} is not CoNLL-U. Paste plain text into the box.`);
  const hasTrees = /^(?:[^\t\n]*\t){2,}0\t/m.test(text);
  await session.add(file.name, text, !hasTrees);
  showMenu(false);
  if (hasTrees) say("The file's arcs stay as they are, unless you tick “Parse again”.");
  await session.fill();
});

new ResizeObserver(keepInSight).observe(document.querySelector("footer"));
const measure = () => (session.width = $("trees").clientWidth - 20);
addEventListener("resize", () => session.run(measure));
addEventListener("focus", () => hasStarted && session.run(() => session.lookAtFile()));
addEventListener("beforeunload", (event) => {
  document.activeElement.closest(".note")?.blur();
  const isLost = (work) => !session.files.some((file) => file.work === work && work.isOnDisk && !work.pending.length);
  if (library.isBusy || library.unsaved.some(isLost)) event.preventDefault();
});

// The old copy goes only once the new ones are stored. Its id keeps two tabs from both adding it.
async function takeOverFirstStore() {
  let stored;
  try {
    stored = JSON.parse(localStorage.getItem(FIRST_STORE));
  } catch {
    return {};
  }
  if (!stored?.sentences) return {};
  const id = [...JSON.stringify(stored)].reduce((hash, letter) => (hash * 31 + letter.codePointAt(0)) >>> 0, 0);
  const works = migrated(stored, `first-${id}`);
  for (const work of works) if (!library.titles.has(work.origin.id)) await library.add(work);
  if (!library.unsaved.length) localStorage.removeItem(FIRST_STORE);
  return { model: stored.model, text: stored.text, id: works.at(-1)?.origin.id, place: stored.page * PER_PAGE };
}

session.run(async () => {
  measure();
  await library.refresh();
  const { model, text = "", id, place } = { ...settings(), ...(await takeOverFirstStore()) };
  $("text").value ||= text;
  const [{ models, default_model }] = await Promise.all([ask("models"), session.findFiles()]);
  session.model = Object.hasOwn(models, model) ? model : default_model;
  offer($("model"), Object.keys(models).sort().map((name) => [name, name]), session.model);
  const title = library.titles.get(id), isReload = performance.getEntriesByType("navigation")[0]?.type === "reload";
  const isWanted = title && !title.isDeleted && (isReload || !session.files.length || session.files.some((file) => file.id === title.file));
  if (!(isWanted && (await session.open(id, place)))) await session.openLatest();
  hasStarted = true;
});
