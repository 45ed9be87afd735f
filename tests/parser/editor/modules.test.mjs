// The editor's logic that needs no DOM. test_modules.py runs this.

import assert from "node:assert/strict";
import test from "node:test";
import { blocksOf, comment, withComment } from "../../../parser/editor/page/conllu.mjs";
import { partsOf, rangesOf } from "../../../parser/editor/page/disk.mjs";
import { Work } from "../../../parser/editor/page/work.mjs";

let seed = 1;
const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
const oneOf = (...items) => items[below(items.length)];
const sentence = (form, end = "\n") => `# text = ${form}${end}1\t${form}\t_\t_\t_\t_\t0\troot\t_\t_${end}${end}`;
const newWork = (text) => new Work({ id: "a", name: "a", text });

test("a file is cut into its sentences, and nothing is lost", () => {
  for (let round = 0; round < 300; round++) {
    const end = oneOf("\n", "\r\n", "\r"), count = 1 + below(5);
    const parts = Array.from({ length: count }, () => sentence(oneOf("é", "#", "猫"), end) + oneOf("", end, ` ${end}`, `# remark${end}${end}`));
    const text = oneOf("", "\uFEFF") + oneOf("", end) + parts.join(""), cut = oneOf(text, text.trimEnd());
    assert.equal(blocksOf(cut).join(""), cut);
    assert.equal(blocksOf(cut).length, count);
  }
});

test("a comment is set and removed without a trace", () => {
  for (const block of [sentence("a"), `\uFEFF${sentence("a", "\r\n")}`, "\uFEFF1\ta\n"]) {
    const noted = withComment(block, "note", "see $& \n this");
    assert.equal(comment(noted, "note"), "see $& this");
    assert.equal(withComment(noted, "note", ""), block);
  }
});

test("a thousand steps are undone and redone, also after replaying the log", () => {
  const work = newWork(sentence("a") + sentence("b")), texts = [work.text];
  for (let step = 0; step < 1000; step++) {
    const at = below(work.sentences.length), added = Array.from({ length: 1 + below(2) }, () => sentence(`w${step}`));
    work.apply(Work.change(work.sentences.slice(at, at + 1 + below(2)), added));
    texts.push(work.text);
  }
  const replayed = new Work(work.origin);
  work.log.forEach((entry) => replayed.apply(entry));
  for (const [type, expected] of [["undo", texts.toReversed()], ["redo", texts]]) {
    for (const text of expected) {
      assert.equal(replayed.text, text);
      replayed.apply({ type });
    }
  }
});

test("a change to an earlier version of a sentence does nothing", () => {
  const work = newWork(sentence("a")), late = Work.change(work.sentences, [sentence("late")]);
  work.apply(Work.change(work.sentences, [sentence("b")]));
  work.apply(late);
  assert.equal(work.text, sentence("b"));
});

test("the parts that are sent make the new file", () => {
  for (let round = 0; round < 300; round++) {
    const some = () => Array.from({ length: below(8) }, () => sentence(oneOf("é", "a", "😀", "猫")));
    const [old, next] = [some(), some()], bytes = Buffer.from(old.join(""));
    const parts = partsOf(next, rangesOf(old));
    assert.equal(parts.map((part) => (Array.isArray(part) ? bytes.subarray(...part) : part)).join(""), next.join(""));
  }
});
