// Saving a version, and what happens when someone else has saved first.
import { defaultKeymap, EditorState, history, historyKeymap, keymap, MergeView } from "../vendor/codemirror.min.js";
import { address, byId, element, post, tell } from "./dom.js";
import { appearance } from "./files.js";

export const grammarPath = (name) => `/grammars/${encodeURIComponent(name)}`;

export async function save(files, draft, message) {
  if (!(await draft.send())) return false;
  const { grammar, version, files: changes } = draft.body();
  if (!Object.keys(changes).length) return tell("", "Nothing has changed since this version was saved.");
  try {
    const saved = await post(`/api/v1${grammarPath(grammar)}/versions`, { base: version, files: changes, message });
    await arrive(files, draft, saved, { ...files.saved, ...changes });
    const diff = element("a", { href: address(`${grammarPath(saved.name)}/diff?to=${saved.version}`) }, "See the changes");
    const compare = element("button", { className: "link", onclick: () => byId("run").requestSubmit() }, "compare by the suite");
    tell("good", `Saved as version ${saved.version}. `, diff, ", or ", compare, ".");
    return true;
  } catch (error) {
    if (error.status !== 409) return tell("error", error.message);
    return settle(files, draft, message).catch((failure) => tell("error", failure.message));
  }
}

/** Go on from another version. What is in the editor and differs from it is the new draft. */
function arrive(files, draft, { name, version }, saved) {
  files.saved = saved;
  draft.standing = { ...draft.standing, grammar: name, version };
  draft.edited();
  return draft.send();
}

async function settle(files, draft, message) {
  const { grammar, files: mine } = draft.body();
  const newest = await post("/edit/merge", draft.body());
  const views = showBoth(newest, files);
  const choice = await new Promise((resolve) => {
    byId("conflict").addEventListener("close", ({ target }) => resolve(target.returnValue), { once: true });
  });
  const edited = Object.fromEntries(views.map(([name, view]) => [name, view.b.state.doc.toString()]));
  for (const [, view] of views) view.destroy();
  if (choice === "fork") return saveApart(files, draft, grammar, { ...files.saved, ...mine }, message);
  if (choice !== "merge") return tell("", "Not saved yet. Your changes are kept as a draft.");
  const texts = { ...newest.saved, ...newest.changes, ...edited };
  for (const name of new Set([...files.states.keys(), ...Object.keys(texts)])) files.replace(name, texts[name] ?? "");
  await arrive(files, draft, { name: grammar, version: newest.version }, newest.saved);
  return save(files, draft, message);
}

function showBoth(newest, files) {
  const clashing = Object.keys(newest.clashes).filter((name) => newest.clashes[name]);
  byId("conflict-note").textContent = [
    `Version ${newest.version}${newest.message && ` (“${newest.message}”)`} is newer than the one that you edited. Nothing is lost.`,
    clashing.length
      ? `You both changed the same lines of ${clashing.join(" and ")}: there the merged text has yours, and an arrow takes theirs.`
      : "Your changes and theirs do not clash.",
  ].join(" ");
  byId("both-texts").replaceChildren();
  byId("conflict").returnValue = "";
  byId("conflict").showModal();
  return [...new Set([...clashing, ...Object.keys(newest.changes), ...newest.theirOwn])].map((name) => {
    // A file that only they changed is shown against what it was.
    const isTheirs = !(name in newest.changes);
    const sides = isTheirs ? ["as you have it", "with their changes"] : [`in version ${newest.version}`, "with your changes; you can edit this"];
    const heading = element("h3", {}, ...sides.map((side) => element("span", {}, element("code", {}, name), ` ${side}`)));
    const parent = element("div");
    byId("both-texts").append(heading, parent);
    const look = appearance(name, files.language);
    return [name, new MergeView({
      a: { doc: (isTheirs ? files.saved : newest.saved)[name] ?? "", extensions: [look, EditorState.readOnly.of(true)] },
      b: { doc: (isTheirs ? newest.saved : newest.changes)[name], extensions: [look, history(), keymap.of([...defaultKeymap, ...historyKeymap])] },
      parent, revertControls: "a-to-b", collapseUnchanged: { margin: 2 },
    })];
  });
}

async function saveApart(files, draft, grammar, texts, message) {
  for (let number = 2; ; number++) {
    try {
      const saved = await post("/api/v1/grammars", { name: `${grammar.slice(0, 72)}-${number}`, files: texts, message });
      await arrive(files, draft, saved, texts);
      tell("good", `Saved as ${saved.name}.`);
      return true;
    } catch (error) {
      if (error.status !== 409) throw error;
    }
  }
}
