// The sentences on the page.

import { column, comment, drawnPart } from "./conllu.mjs";

const MOST_VIEWS = 3000;

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The server's pictures are kept by their sentence's text, so undoing needs no new ones.
export class Views {
  #views = new Map();

  get(text) {
    return this.#views.get(drawnPart(text));
  }

  keep(texts, views, width) {
    texts.forEach((text, at) => this.#views.set(drawnPart(text), { ...views[at], width }));
    for (const key of this.#views.keys()) if (this.#views.size > MOST_VIEWS) this.#views.delete(key);
  }
}

function picture(view) {
  const svg = new DOMParser().parseFromString(view.svg, "image/svg+xml").documentElement;
  for (const part of svg.querySelectorAll("[data-word]")) {
    const word = view.words[part.dataset.word - 1], isWord = part.matches(".word");
    part.classList.toggle("corrected", word.corrected !== "" || (isWord && word.edited.length > 0));
    part.classList.toggle("whole", word.corrected === "Arc");
    part.classList.toggle("faulty", word.faults.length > 0);
    part.classList.toggle("multiword", word.token !== "");
    if (!isWord) continue;
    const head = word.head ? ` of ${view.words[word.head - 1].form}` : "";
    const remarks = [word.corrected && "corrected", ...word.faults].filter(Boolean);
    part.setAttribute("role", "button");
    part.setAttribute("aria-label", [word.form, word.relation + head, ...remarks].join(", "));
  }
  return svg;
}

// Without a picture, the words and their arcs can still be read.
function plain(text, declaration) {
  const [forms, heads, relations] = ["FORM", "HEAD", "DEPREL"].map((name) => column(text, name, declaration));
  const words = forms.map((form, at) => element("li", {}, element("bdi", {}, form), ` ${relations[at]} of ${heads[at]}`));
  return element("ol", { className: "plain" }, ...words);
}

export function newFigure(key) {
  const figure = document.querySelector("#figure").content.firstElementChild.cloneNode(true);
  figure.dataset.key = key;
  return figure;
}

// Only what has changed is replaced, so that the focus and what is being typed stay.
export function update(figure, { text }, { number, view, isWaiting, declaration, firstLine }) {
  const part = (name) => figure.querySelector(`.${name}`);
  const isChecked = comment(text, "checked") !== "";
  part("number").textContent = number;
  part("id").textContent = comment(text, "sent_id");
  part("waiting").hidden = !isWaiting;
  figure.classList.toggle("is-checked", isChecked);
  if (figure.text !== text) {
    part("checked").checked = isChecked;
    if (document.activeElement !== part("note")) part("note").value = comment(text, "note");
  }
  figure.text = text;
  const shown = view ?? drawnPart(text);
  if (figure.shown === shown) return;
  figure.shown = shown;
  const words = view?.words ?? [], focused = document.activeElement.closest(".word");
  const hadFocus = figure.contains(focused);
  figure.classList.toggle("broken", Boolean(view?.error || view?.isBroken));
  part("text").textContent = view?.text ?? comment(text, "text");
  part("scroll").replaceChildren(view?.svg ? picture(view) : plain(text, declaration));
  part("fill").hidden = view?.isBroken || words.every(({ head }) => head !== null);
  const faults = words.flatMap(({ form, faults }, at) => faults.map((fault) => [`${at + 1} `, element("bdi", {}, form), ` ${fault}`]));
  if (view?.error) faults.push([`Line ${firstLine() + Math.max(view.line, 1) - 1} cannot be read: ${view.error}. Mend it as text.`]);
  part("faults").replaceChildren(...faults.map((parts) => element("li", {}, ...parts)));
  if (hadFocus) figure.querySelector(`.word[data-word="${Math.min(focused.dataset.word, words.length)}"]`)?.focus({ preventScroll: true });
}
