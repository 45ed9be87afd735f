// Paging and filters. One word must meet all filters; several words are looked for in the text.
function browse(form) {
  const main = document.querySelector("main");
  const chunks = [...document.querySelectorAll(".chunk")];
  const size = +main.dataset.size;
  const index = Promise.all(chunks.map((chunk) => unpacked(chunk.dataset.index))).then((all) => all.flat());
  let first = 0;
  let latest = 0;

  // The numbers of a sentence's words that meet the filters, or null if it is to be left out.
  function hits([text, words], { word, tag, relation, error }) {
    const isPhrase = word.includes(" ");
    if (isPhrase && !text.toLowerCase().includes(word)) return null;
    if (!(word && !isPhrase) && !tag && !relation && !error) return [];
    const found = words.flatMap((columns, at) => {
      const [form, lemma, upos, xpos, label, marks] = columns.map((column) => column.toLowerCase());
      const fits =
        (!word || isPhrase || form === word || lemma === word) &&
        (!tag || upos === tag || xpos === tag) &&
        (!relation || label === relation || label.startsWith(`${relation}:`)) &&
        (!error || [...error].some((mark) => marks.includes(mark)));
      return fits ? [at + 1] : [];
    });
    return found.length ? found : null;
  }

  async function show(isDrawn) {
    const turn = ++latest;
    const wanted = Object.fromEntries([...new FormData(form)].map(([k, v]) => [k, v.trim().toLowerCase()]));
    const matches = (await index).map((entry, at) => [at, hits(entry, wanted)]).filter(([, own]) => own);
    const shown = matches.slice(first, first + size);
    if (!isDrawn) {
      const needed = new Set(shown.map(([at]) => Math.floor(at / size)));
      const figures = new Map();
      for (const number of needed) figures.set(number, await unpacked(chunks[number].dataset.figures));
      if (turn !== latest) return;
      main.innerHTML = shown.map(([at]) => figures.get(Math.floor(at / size))[at % size]).join("");
      shown.forEach(([, own], place) => {
        for (const number of own) main.children[place].querySelector(`.word[data-word="${number}"]`).classList.add("hit");
      });
      addSteppers();
      fitAll();
      scrollTo(0, 0);
    }
    const range = shown.length ? `${first + 1}–${first + shown.length}` : "None";
    form.querySelector("#shown").textContent = `${range} of ${matches.length.toLocaleString("en")}`;
    form.querySelector("#previous").disabled = first === 0;
    form.querySelector("#next").disabled = first + size >= matches.length;
  }

  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", () => {
    first = 0;
    show(false);
  });
  for (const [name, by] of [["#previous", -size], ["#next", size]]) {
    form.querySelector(name).addEventListener("click", () => {
      first = Math.max(0, first + by);
      show(false);
    });
  }
  show(true);
}

document.querySelectorAll("#filters").forEach(browse);
