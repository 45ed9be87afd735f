// A long sentence comes in several widths. Each figure shows the widest that suits the window.
async function unpacked(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

// A picture may be shrunk this much, if that saves a row; less in a narrow window, which is mostly
// a small screen. One that is still too wide scrolls.
const shrunk = () => (innerWidth > 700 ? 0.85 : 0.95);
const layouts = new WeakMap();
const leastWidth = (svg) => shrunk() * svg.getAttribute("width");

async function fit(frame) {
  if (!layouts.has(frame)) {
    const usual = frame.firstElementChild;
    const element = (svg) => new DOMParser().parseFromString(svg, "text/html").body.firstElementChild;
    const sorted = (others) => [usual, ...others.map(element)].sort((a, b) => leastWidth(a) - leastWidth(b));
    layouts.set(frame, unpacked(frame.dataset.layouts).then(sorted));
  }
  const all = await layouts.get(frame);
  const best = all.findLast((svg) => leastWidth(svg) <= frame.clientWidth) ?? all[0];
  best.style.minWidth = `${leastWidth(best)}px`;
  if (best === frame.firstElementChild) return;
  const [before, after] = [frame, best].map((own) => own.querySelectorAll(".word, .arc"));
  before.forEach((part, at) => after[at].setAttribute("class", part.getAttribute("class")));
  const focused = [...before].indexOf(document.activeElement);
  frame.replaceChildren(best);
  after[focused]?.focus({ preventScroll: true });
}

function fitAll() {
  document.querySelectorAll("[data-layouts]").forEach(fit);
}

addEventListener("resize", fitAll);
fitAll();
