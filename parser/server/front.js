// The work is a list of sentences in CoNLL-U. The server parses, corrects and draws them.
"use strict";
const PER_PAGE = 10, MOST_UNDONE = 200, STORE = "arcloom";
const $ = (id) => document.getElementById(id);
const editor = $("editor");
let work = { text: "", model: "", name: "corrected.conllu", sentences: [], reparse: true, page: 0, past: [] };
let views = [], relations = [], picked = null, queue = Promise.resolve(), waiting = 0, drawnWidth = 0;

function say(text, isBad = false) {
  $("message").textContent = text;
  $("message").classList.toggle("bad", isBad);
}

function save() {
  try {
    localStorage.setItem(STORE, JSON.stringify(work));
  } catch {
    say("The browser cannot keep this much. Download your work before you reload.", true);
  }
}

// Actions run one after the other, so that each sees the result of the last.
function act(action) {
  document.body.ariaBusy = Boolean(++waiting);
  queue = queue.then(action).catch((error) => say(error.message, true))
    .finally(() => (document.body.ariaBusy = Boolean(--waiting)));
}

async function ask(what, question) {
  const body = JSON.stringify({ model: work.model, ...question });
  const response = await fetch(`page/${what}`, { method: "POST", body }).catch(() => {
    throw new Error("The server does not answer. Your work is kept in this browser.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function figureOf(view, place) {
  const number = work.page * PER_PAGE + place + 1;
  const caption = element("figcaption", "", element("span", "number", number), element("bdi", "", view.text));
  const frame = element("div", "scroll", new DOMParser().parseFromString(view.svg, "image/svg+xml").documentElement);
  for (const part of frame.querySelectorAll("[data-word]")) {
    const word = view.words[part.dataset.word - 1];
    part.classList.toggle("corrected", word.corrected !== "");
    part.classList.toggle("whole", word.corrected === "Arc");
    if (part.matches(".word")) {
      const head = word.head ? `of ${view.words[word.head - 1].form}` : "";
      part.setAttribute("role", "button");
      part.setAttribute("aria-label", `${word.form}, ${word.relation} ${head}${word.corrected ? ", corrected" : ""}`);
    }
  }
  const figure = element("figure", "", caption, frame);
  figure.dataset.place = place;
  return figure;
}

const wordAt = (place, word) => $("trees").querySelector(`[data-place="${place}"] .word[data-word="${word}"]`);
const placeOf = (part) => ({ place: +part.closest("figure").dataset.place, word: +part.dataset.word });
const room = () => $("trees").clientWidth - 20;

async function draw(focus, isChanged = true) {
  const first = work.page * PER_PAGE, shown = work.sentences.slice(first, first + PER_PAGE);
  $("undo").disabled = !work.past.length;
  $("download").disabled = !shown.length;
  $("help").hidden = !shown.length;
  $("pager").hidden = work.sentences.length <= PER_PAGE;
  $("previous").disabled = !first;
  $("next").disabled = first + PER_PAGE >= work.sentences.length;
  $("place").textContent = `${first + 1}–${first + shown.length} of ${work.sentences.length}`;
  $("reparse").checked = work.reparse;
  if (isChanged) save();
  drawnWidth = room();
  ({ views, relations } = await ask("draw", { conllu: shown.join(""), width: drawnWidth }));
  pick(null);
  $("trees").replaceChildren(...views.map(figureOf));
  if (focus) wordAt(focus.place, focus.word)?.focus();
}

function pick(chosen) {
  picked = chosen;
  document.querySelectorAll(".picked").forEach((part) => part.classList.remove("picked"));
  editor.hidden = !chosen;
  if (!chosen) return document.body.append(editor);
  const figure = $("trees").children[chosen.place], word = views[chosen.place].words[chosen.word - 1];
  figure.querySelectorAll(`[data-word="${chosen.word}"]`).forEach((part) => part.classList.add("picked"));
  figure.append(editor);
  $("prompt").replaceChildren("Pick the head of ", element("b", "", element("bdi", "", word.form)), ", or:");
  const offered = relations.filter((own) => (own === "root") === (word.head === 0));
  const names = [...new Set([...offered, word.relation])].sort();
  $("relation").replaceChildren(...names.map((name) => new Option(name, name, false, name === word.relation)));
  $("root").disabled = word.head === 0;
  $("release").disabled = !word.corrected;
}

function remember(step) {
  work.past = [...work.past, step].slice(-MOST_UNDONE);
}

function correct(change) {
  const chosen = picked, index = work.page * PER_PAGE + chosen.place;
  pick(null);
  wordAt(chosen.place, chosen.word).focus();
  act(async () => {
    const before = work.sentences[index];
    const { sentence } = await ask("correct", { conllu: before, word: chosen.word, reparse: work.reparse, ...change });
    remember({ index, sentence: before, word: chosen.word });
    work.sentences[index] = sentence;
    say("");
    await draw(chosen);
  });
}

function choose(part) {
  const own = placeOf(part);
  if (picked?.place !== own.place) pick(own);
  else if (picked.word === own.word) pick(null);
  else correct({ head: own.word });
}

function load(question, name) {
  act(async () => {
    say("Parsing…");
    const { sentences, had_trees, warnings } = await ask("open", question).catch((error) => {
      throw new Error(error.message.replace(/^data:/, () => `${name}:`));
    });
    if (!sentences.length) throw new Error("There is no sentence in that.");
    if (work.sentences.length) remember({ sentences: work.sentences, name: work.name, reparse: work.reparse });
    Object.assign(work, { sentences, name, page: 0, reparse: !had_trees });
    const note = had_trees ? "The file's arcs stay as they are, unless you tick “Parse again”." : "";
    say(warnings.join(" ") || note, warnings.length > 0);
    await draw();
  });
}

function undo() {
  act(async () => {
    const step = work.past.pop();
    if (!step) return;
    if (step.sentences) Object.assign(work, step, { page: 0 });
    else {
      work.sentences[step.index] = step.sentence;
      work.page = Math.floor(step.index / PER_PAGE);
    }
    say("");
    await draw(step.word && { place: step.index % PER_PAGE, word: step.word });
  });
}

$("trees").addEventListener("click", ({ target }) => {
  if (target.closest(".word")) choose(target.closest(".word"));
  else if (target.matches(".label")) {
    pick(placeOf(target.closest(".arc")));
    $("relation").focus();
  }
});

$("trees").addEventListener("keydown", (event) => {
  const part = event.target.closest(".word");
  if (!part || event.ctrlKey || event.metaKey || event.altKey) return;
  const own = placeOf(part), first = wordAt(own.place, 1).getBBox(), second = wordAt(own.place, 2)?.getBBox();
  const forwards = second && second.y === first.y && second.x < first.x ? -1 : 1;
  const withWord = (action) => () => {
    if (picked?.place !== own.place) pick(own);
    action();
  };
  const action = {
    arrowright: () => wordAt(own.place, own.word + forwards)?.focus(),
    arrowleft: () => wordAt(own.place, own.word - forwards)?.focus(),
    arrowdown: () => wordAt(own.place + 1, 1)?.focus(),
    arrowup: () => wordAt(own.place - 1, 1)?.focus(),
    enter: () => choose(part),
    " ": () => choose(part),
    r: withWord(() => correct({ head: 0 })),
    l: withWord(() => $("relation").focus()),
    delete: withWord(() => correct({})),
  }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
});

function cancel() {
  if (picked) wordAt(picked.place, picked.word).focus();
  pick(null);
  say("");
}

addEventListener("keydown", (event) => {
  const isCommand = event.ctrlKey || event.metaKey;
  if (event.key === "Escape") cancel();
  else if (event.key === "Enter" && event.target === $("relation")) {
    event.preventDefault();
    $("relating").requestSubmit();
  } else if (event.key === "Enter" && isCommand) $("input").requestSubmit();
  else if (event.key === "z" && isCommand && event.target !== $("text")) {
    event.preventDefault();
    undo();
  }
});

function onSubmit(id, action) {
  $(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}

const turn = (by) => () => act(() => {
  work.page = Math.min(Math.max(work.page + by, 0), Math.ceil(work.sentences.length / PER_PAGE) - 1);
  return draw();
});

onSubmit("input", () => load({ text: $("text").value }, "corrected.conllu"));
onSubmit("relating", () => correct({ relation: $("relation").value }));
$("root").onclick = () => correct({ head: 0 });
$("release").onclick = () => correct({});
$("cancel").onclick = cancel;
$("undo").onclick = undo;
$("previous").onclick = turn(-1);
$("next").onclick = turn(1);
$("open").onclick = () => $("file").click();
$("text").oninput = () => save((work.text = $("text").value));
$("reparse").onchange = () => save((work.reparse = $("reparse").checked));
$("model").onchange = () => act(() => draw(void (work.model = $("model").value)));

$("file").onchange = async () => {
  const [file] = $("file").files;
  if (!file) return;
  try {
    load({ conllu: new TextDecoder("utf-8", { fatal: true }).decode(await file.arrayBuffer()) }, file.name);
  } catch {
    say(`${file.name} is not UTF-8. \`arcloom convert\` makes it so.`, true);
  }
  $("file").value = "";
};

$("download").onclick = () => act(() => {
  const href = URL.createObjectURL(new Blob(work.sentences, { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: work.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
});

addEventListener("resize", () => act(() => Math.abs(room() - drawnWidth) > 40 && draw(null, false)));

// Another tab has changed the work, which this one must not overwrite.
addEventListener("storage", (event) => event.key === STORE && act(start));

async function start() {
  try {
    Object.assign(work, JSON.parse(localStorage.getItem(STORE)));
  } catch {
    say("The browser keeps nothing for this page. Download your work before you reload.", true);
  }
  const { models, default_model } = await (await fetch("models")).json();
  if (!Object.hasOwn(models, work.model)) work.model = default_model;
  $("model").replaceChildren(...Object.keys(models).sort().map((name) => new Option(name, name, false, name === work.model)));
  $("text").value ||= work.text;
  await draw(null, false);
}

act(start);
