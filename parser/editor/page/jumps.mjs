// Finding the next sentence to work on. Each jump gives a place, and perhaps words there.

import { comment } from "./conllu.mjs";
import { groupsOf } from "./server.mjs";

const isUnchecked = ({ text }) => !comment(text, "checked");
// The sentences after the present one, and then those up to it.
const onwards = ({ work, place }) => [...work.sentences.slice(place + 1), ...work.sentences.slice(0, place + 1)];

function found(session, sentence, missing, words = []) {
  if (!sentence) throw new Error(missing);
  return { place: Math.max(session.work.placeOf(sentence.key), 0), words };
}

// By its number, or else its id.
export function named(session, name) {
  const { sentences } = session.work;
  const sentence = (/^\d+$/.test(name) && sentences[name - 1]) || sentences.find(({ text }) => comment(text, "sent_id") === name);
  return found(session, sentence, `No sentence has the number or the id ${name}.`);
}

export const nextUnchecked = (session) => found(session, onwards(session).find(isUnchecked), "All sentences are checked.");

export async function nextMatch(session, text) {
  for (const group of groupsOf(onwards(session))) {
    const { place, words } = await session.ask("find", { text, blocks: group.map((sentence) => sentence.text) });
    if (place !== null) return found(session, group[place], "", words);
  }
  throw new Error("No sentence matches.");
}

const chances = new Map();
let visited = new Set();

// Of the unchecked sentences. Pressed again, it goes on to the next least sure.
export async function leastSure(session) {
  const open = session.work.sentences.filter(isUnchecked), keyOf = ({ text }) => session.model + text;
  const unknown = open.filter((sentence) => !chances.has(keyOf(sentence)));
  let done = 0;
  for (const group of groupsOf(unknown)) {
    session.say(`Weighing the arcs: ${done} of ${unknown.length} sentences…`);
    const answer = await session.ask("sureness", { blocks: group.map(({ text }) => text) });
    group.forEach((sentence, at) => chances.set(keyOf(sentence), answer.chances[at]));
    done += group.length;
  }
  const idOf = ({ key }) => `${session.work.origin.id} ${key}`;
  if (open.every((sentence) => visited.has(idOf(sentence)))) visited = new Set();
  const [sentence] = open.filter((other) => !visited.has(idOf(other))).sort((a, b) => chances.get(keyOf(a)) - chances.get(keyOf(b)));
  if (sentence) {
    visited.add(idOf(sentence));
    session.say(`Its least sure arc has a chance of ${Math.round(100 * chances.get(keyOf(sentence)))}%.`);
  }
  return found(session, sentence, "All sentences are checked.");
}
