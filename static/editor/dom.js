export const byId = (id) => document.getElementById(id);

/** Children that are strings stay text. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const counted = (number, noun) => `${number.toLocaleString()} ${noun}${number === 1 ? "" : "s"}`;

/** A line of news above the files. */
export function tell(tone, ...content) {
  byId("editor-note").className = tone;
  byId("editor-note").replaceChildren(...content);
}

export const address = (path) => byId("editor").dataset.root + path;

/** Throws an Error in plain words, which has the `status` if the server answered. */
export async function post(path, body) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(address(path), options).catch(() => {
    throw new Error("The workbench does not answer. Is it still running?");
  });
  const answer = await response.json().catch(() => ({}));
  if (response.ok) return answer;
  const message = answer.error?.message ?? `The workbench answered with error ${response.status}.`;
  throw Object.assign(new Error(message), { status: response.status });
}
