"use strict";

// Pointing at a word, or tabbing to it, colours its head and its dependents.
function point(word, isOn) {
  const { word: number, head } = word.dataset;
  word.classList.toggle("pointed", isOn);
  for (const part of word.ownerSVGElement.querySelectorAll(".word, .arc")) {
    const wanted = part.classList.contains("arc") ? number : head;
    part.classList.toggle("its-head", isOn && part.dataset.word === wanted);
    part.classList.toggle("its-dependent", isOn && part.dataset.head === number);
  }
}

for (const [name, isOn] of [["mouseover", true], ["mouseout", false], ["focusin", true], ["focusout", false]]) {
  document.addEventListener(name, (event) => {
    const word = event.target.closest?.(".word");
    if (word) point(word, isOn);
  });
}

function fill(element, texts) {
  element.replaceChildren(
    ...texts.map((text) => Object.assign(document.createElement("span"), { textContent: text })),
  );
}

// Returns a function that moves the figure's derivation on by a number of steps.
function stepper(figure) {
  const steps = JSON.parse(figure.dataset.steps);
  const shownWords = () => [...figure.querySelectorAll(".word")];
  const names = ["ROOT", ...shownWords().map((word) => word.querySelector(".form").textContent)];
  const part = (name) => figure.querySelector(`.${name}`);
  // Two words that run from right to left would otherwise change places around their comma.
  const apart = (name) => (part("stack").dir === "rtl" ? `\u2068${name}\u2069` : name);
  let at = 0;

  function describe({ move, arc, label }) {
    if (arc) return `${move}: ${label}(${apart(names[arc[0]])}, ${apart(names[arc[1]])})`;
    if (move) return move;
    return steps.filter((step) => step.arc).length === names.length - 1 ? "none: the tree is complete" : "none: this system cannot derive the tree";
  }

  function go(by) {
    at = Math.max(0, Math.min(steps.length - 1, at + by));
    const [step, words] = [steps[at], shownWords()];
    const built = new Set(steps.slice(0, at).map(({ arc }) => arc?.[1]));
    for (const arc of figure.querySelectorAll(".arc")) {
      arc.classList.toggle("unbuilt", !built.has(+arc.dataset.word));
      arc.classList.toggle("newest", steps[at - 1]?.arc?.[1] === +arc.dataset.word);
    }
    words.forEach((word, index) => {
      word.classList.toggle("on-stack", step.stack.includes(index + 1));
      word.classList.toggle("attached", built.has(index + 1));
    });
    fill(part("stack"), step.stack.map((word) => names[word]));
    fill(part("buffer"), step.buffer.map((word) => names[word]));
    fill(part("scores"), Object.entries(step.scores ?? {}).map(([move, p]) => `${move} ${(100 * p).toFixed(1)}%`));
    part("move").textContent = describe(step);
    part("count").textContent = `Step ${at} of ${steps.length - 1}`;
    const top = words[step.stack.at(-1) - 1];
    if (by && top) {
      const [box, frame] = [top, part("scroll")].map((element) => element.getBoundingClientRect());
      if (box.left < frame.left || box.right > frame.right) {
        part("scroll").scrollLeft += box.left - frame.left - frame.width / 2;
      }
    }
  }

  go(0);
  for (const button of figure.querySelectorAll("button")) {
    button.addEventListener("click", () => go(+button.dataset.by));
  }
  return go;
}

let steppers;
function addSteppers() {
  steppers = new Map([...document.querySelectorAll("figure[data-steps]")].map((f) => [f, stepper(f)]));
}
addSteppers();
const KEYS = { ArrowRight: 1, ArrowLeft: -1, Home: -Infinity, End: Infinity };

function isInView(figure) {
  const { top, bottom } = figure.getBoundingClientRect();
  return bottom > Math.min(100, innerHeight / 4) && top < innerHeight;
}

// The keys work on a figure in view: the one that has the focus, or else the first. Only in a
// field that holds text do they move the caret.
document.addEventListener("keydown", (event) => {
  const figures = [event.target.closest("figure"), ...steppers.keys()];
  const go = steppers.get(figures.find((figure) => figure && isInView(figure)));
  if (go && event.key in KEYS && !event.altKey && !event.metaKey && !(event.target.matches("input") && event.target.value)) {
    event.preventDefault();
    go(KEYS[event.key]);
  }
});
