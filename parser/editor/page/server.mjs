// Asking the server.

const BYTES_AT_ONCE = 400_000;

// The server has not judged the request, so it is worth sending again.
export class Unreachable extends Error {}

export class Refused extends Error {
  constructor(message, status) {
    super(message.trim());
    this.status = status;
  }
}

export async function ask(what, question = {}) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(question) };
  let response, body;
  try {
    response = await fetch(what === "models" ? what : `page/${what}`, options);
    body = await response.text();
  } catch {
    throw new Unreachable("The server does not answer.");
  }
  if ([408, 502, 503, 504].includes(response.status)) throw new Unreachable(body.trim());
  if (!response.ok) throw new Refused(body, response.status);
  return JSON.parse(body);
}

// Sentences in groups that each fit one request.
export function* groupsOf(sentences) {
  let group = [], size = 0;
  for (const sentence of sentences) {
    group.push(sentence);
    if ((size += sentence.text.length) < BYTES_AT_ONCE) continue;
    yield group;
    [group, size] = [[], 0];
  }
  if (group.length) yield group;
}
