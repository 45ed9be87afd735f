// A file as blocks of text, one for each sentence. Joined, they are the file, byte for byte.

const LINE_END = /\r\n?|\n/;
const USUAL_COLUMNS = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC".split(" ");

// Blank lines go with the sentence before them. Comments alone go with the next, or else the last.
export function blocksOf(text) {
  const blocks = [];
  let waiting = "";
  for (const part of text.split(/(?<=(?:\r\n|\n|\r(?!\n))[ \t]*(?:\r\n|\n|\r(?!\n)))(?![ \t]*[\r\n])/)) {
    waiting += part;
    if (!/^\uFEFF?[^#\s\uFEFF]/m.test(part)) continue;
    blocks.push(waiting);
    waiting = "";
  }
  if (waiting) blocks.push((blocks.pop() ?? "") + waiting);
  return blocks;
}

export const declarationOf = (block = "") => block.match(/^\uFEFF?(# *global\.columns *=.*)/m)?.[1] ?? "";

// The cells of one column, for the words of a block.
export function column(block, name, declaration = "") {
  const names = declaration ? declaration.split("=")[1].trim().split(/\s+/) : USUAL_COLUMNS;
  const place = names.indexOf(name);
  const rows = block.split(LINE_END).filter((line) => /^\uFEFF?\d+\t/.test(line));
  return place < 0 ? [] : rows.map((row) => row.split("\t")[place] ?? "_");
}

const commentLine = (key) => new RegExp(`(?<=^\\uFEFF?)# *${key} *= *(.*)(?:\\r\\n?|\\n)`, "m");

export const comment = (block, key) => block.match(commentLine(key))?.[1].trim() ?? "";

// A new comment stands before the first word. An empty value removes one.
export function withComment(block, key, typed) {
  const value = typed.replace(/[\s\0]+/g, " ").trim().toWellFormed();
  const line = value && `# ${key} = ${value}${block.match(LINE_END)?.[0] ?? "\n"}`;
  if (commentLine(key).test(block)) return block.replace(commentLine(key), () => line);
  return block.replace(/(?<=^\uFEFF?)(?=[^#\s\uFEFF])/m, () => line);
}

// What a picture depends on.
export const drawnPart = (block) => withComment(withComment(block, "note", ""), "checked", "");

// The blocks that take the place of one that was edited as text, with its line ends.
export function retyped(block, typed) {
  const [before] = block.match(/^\uFEFF?/), after = block.slice(block.trimEnd().length);
  const lines = typed.replace(/^\uFEFF/, "").trim().toWellFormed().split(LINE_END);
  return lines[0] ? blocksOf(before + lines.join(block.match(LINE_END)?.[0] ?? "\n") + after) : [];
}
