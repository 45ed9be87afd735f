// Paging and filters, which the address keeps. One word must meet all filters.
function browse(form) {
  const main = document.querySelector("main");
  const chunks = [...document.querySelectorAll(".chunk")];
  const size = +main.dataset.size;
  const index = Promise.all(chunks.map((chunk) => unpacked(chunk.dataset.index))).then((all) => all.flat());
  const fields = [...form.elements].filter((field) => field.name);
  const plain = (text) => text.toLowerCase().replaceAll("’", "'");
  const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;
  let first = 0;
  let latest = 0;

  // The numbers of the words in the stretches of text that spell what is sought. A single word must
  // be whole tokens, unless its script does not part them.
  function spelling(tokens, sought) {
    let text = "";
    const spans = tokens.map(([form, from, to, space]) => {
      const begin = text.length;
      text += plain(form) + " ".repeat(space);
      return { begin, end: text.length - space, from, to };
    });
    const numbers = new Set();
    for (let at = text.indexOf(sought); at >= 0; at = text.indexOf(sought, at + 1)) {
      const own = spans.filter(({ begin, end }) => begin < at + sought.length && end > at);
      const isWhole = own[0]?.begin === at && own.at(-1).end === at + sought.length;
      if (!(isWhole || sought.includes(" ") || UNSPACED.test(sought))) continue;
      for (const { from, to } of own) for (let number = from + 1; number <= to; number++) numbers.add(number);
    }
    return numbers;
  }

  // The numbers of a sentence's words that meet the filters, or null if it is to be left out.
  function hits([title, tokens, words], { word, tag, relation, error, row }) {
    if (word.includes(" ") && plain(title).includes(word)) word = "";
    if (!(word || tag || relation || error || row)) return [];
    const spelled = word && spelling(tokens, word);
    const found = words.flatMap((columns, at) => {
      const [form, lemma, upos, xpos, label, gold, marks, ...rows] = columns.map(plain);
      const fits =
        (!word || form === word || lemma === word || spelled.has(at + 1)) &&
        (!tag || upos === tag || xpos === tag) &&
        (!relation || [label, gold].some((own) => own === relation || own.startsWith(`${relation}:`))) &&
        (!error || [...error].some((mark) => marks.includes(mark))) &&
        (!row || rows.includes(row));
      return fits ? [at + 1] : [];
    });
    return found.length ? found : null;
  }

  async function show(isDrawn, scrolls = true) {
    const turn = ++latest;
    const wanted = Object.fromEntries(fields.map(({ name, value }) => [name, plain(value.trim())]));
    const entries = await index, matches = entries.map((entry, at) => [at, hits(entry, wanted)]).filter(([, own]) => own);
    if (turn !== latest) return;
    first = Math.max(0, Math.min(first, size * Math.floor((matches.length - 1) / size)));
    const shown = matches.slice(first, first + size);
    if (!isDrawn) {
      const given = [...fields.map(({ name, value }) => [name, value]), ["page", first && first / size + 1]];
      history.replaceState(null, "", `#${new URLSearchParams(given.filter(([, value]) => value))}`);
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
      if (scrolls) document.querySelector("#sentences").scrollIntoView();
    }
    const range = shown.length ? `${first + 1}–${first + shown.length}` : "None";
    form.querySelector("#shown").textContent = `${range} of ${matches.length.toLocaleString("en")}`;
    form.querySelector("#total").textContent = total(matches.map(([at]) => entries[at]), wanted.row);
    // Unlike `disabled`, this leaves the focus on a button.
    form.querySelector("#previous").ariaDisabled = first === 0;
    form.querySelector("#next").ariaDisabled = first + size >= matches.length;
  }

  // How many matches some sentences have, or how many errors of a report's row.
  function total(entries, row) {
    const errors = entries.flatMap(([, , words]) => words.flatMap((columns) => columns.slice(7))).filter((own) => plain(own) === row);
    const count = row ? errors.length : entries.reduce((sum, entry) => sum + entry[3], 0);
    const names = row ? ["error", "errors"] : ["match", "matches"];
    return count ? `${count.toLocaleString("en")} ${names[+(count > 1)]}` : "";
  }

  function follow(isDrawn) {
    const address = new URLSearchParams(location.hash.slice(1));
    for (const field of fields) field.value = address.get(field.name) ?? "";
    first = size * ((Math.floor(address.get("page")) || 1) - 1);
    show(isDrawn, location.hash.length > 1);
  }

  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches("input")) main.querySelector("[tabindex]")?.focus();
  });
  form.addEventListener("input", () => {
    first = 0;
    show(false);
  });
  for (const [name, by] of [["#previous", -size], ["#next", size]]) {
    form.querySelector(name).addEventListener("click", () => {
      first += by;
      show(false);
    });
  }
  addEventListener("click", ({ target }) => target.hash && target.hash === location.hash && follow(false));
  addEventListener("hashchange", () => follow(false));
  follow(location.hash.length < 2);
}

document.querySelectorAll("#filters").forEach(browse);
