// A long sentence comes in several widths. Each figure shows the widest that suits the window.
async function unpacked(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

// A picture may be shrunk this much, if that saves a row.
const SHRUNK = 0.85;
const layouts = new WeakMap();

async function fit(frame) {
  if (!layouts.has(frame)) {
    const usual = frame.firstElementChild;
    const element = (svg) => new DOMParser().parseFromString(svg, "text/html").body.firstElementChild;
    layouts.set(frame, unpacked(frame.dataset.wider).then((wider) => [usual, ...wider.map(element)]));
  }
  const all = await layouts.get(frame);
  const best = all.findLast((svg) => SHRUNK * svg.getAttribute("width") <= frame.clientWidth) ?? all[0];
  if (best === frame.firstElementChild) return;
  const [before, after] = [frame, best].map((own) => own.querySelectorAll(".word, .arc"));
  before.forEach((part, at) => after[at].setAttribute("class", part.getAttribute("class")));
  frame.replaceChildren(best);
}

function fitAll() {
  document.querySelectorAll("[data-wider]").forEach(fit);
}

addEventListener("resize", fitAll);
fitAll();
