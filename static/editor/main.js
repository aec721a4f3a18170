// The editor page: the tabs, the tools and the faults, with the parse beside them kept up to date.
import { destination, go, holdWhile, isLeaving, onArrival, place } from "../navigation.js";
import { openSearchPanel } from "../vendor/codemirror.min.js";
import { address, byId, counted, element, post, tell } from "./dom.js";
import { Draft, unsentChanges } from "./draft.js";
import { Files } from "./files.js";
import { hasCompletion, LEXICON, TEST_SET } from "./language.js";
import { grammarPath, save } from "./saving.js";
import { Table } from "./table.js";

const DS_TABS = {
  "computational-actions.txt": "Rules",
  "lexical-actions.txt": "Templates",
  "lexical-macros.txt": "Macros",
  [LEXICON]: "Lexicon",
};
const OPTIONAL_TABS = { "domain-frames.txt": "Frames", "ngram-sentences.txt": "N-grams" };
const MOST_FAULTS = 200;
const PAUSE_BEFORE_CHECKING = 200;

const { saved, changes, language, tabs, analysis, ...standing } = JSON.parse(byId("start").textContent);
const TABS = { ...(tabs ? Object.fromEntries(tabs) : DS_TABS), [TEST_SET]: "Suite" };
// A lexicon.txt would hide a learned lexicon, so that takes the place of templates and rows.
const learned = !Object.hasOwn({ ...saved, ...changes }, LEXICON) && Object.keys(saved).find((name) => /^lexicon\.lex-top-\d+\.txt$/.test(name));
if (learned) {
  delete TABS[LEXICON];
  delete TABS["lexical-actions.txt"];
  TABS[learned] = "Learned lexicon";
}
const chooser = document.querySelector("#editor select[name=grammar]");
const unsent = unsentChanges(standing);
const definitions = () => analysis.definitions;
const typeNegation = () => files.view.dispatch(files.view.state.replaceSelection("¬")) ?? true;
const keys = [{ key: "Alt-n", run: typeNegation }, { key: "F12", run: jumpToDefinition }];
const files = new Files(saved, unsent ?? changes, language, { edited, moved: showEntries, definitions, keys });
const draft = new Draft(standing, () => files.changes(), kept);
const table = new Table(files, definitions, (line) => files.goTo(line));
let entriesAskedFor = "";
/** Whether the faults are those of the text as it stands. */
let isChecked = true;

function edited() {
  if (byId("editor-note").className === "good") tell("");
  isChecked = false;
  draft.edited();
}

async function kept(before) {
  const now = draft.standing;
  const { grammar, version, draft: id, mayChange } = now;
  if (chooser.value !== grammar) {
    chooser.append(element("option", { value: grammar, selected: true }, grammar));
    document.title = `Edit ${grammar} · DS Workbench`;
  }
  if (mayChange && !before.mayChange && grammar !== before.grammar) {
    const link = element("a", { href: address(`${grammarPath(grammar)}/history`) }, "Keep its secret edit link.");
    tell("", `${before.grammar} is read-only, so you are now editing your own copy, ${grammar}. `, "shared" in byId("editor").dataset ? link : "");
  }
  drawTabs();
  const { path, tree, step, open, draft: _, ...query } = destination();
  const edition = { grammar, version, ...(id && { draft: id }) };
  const isCurrent = () => draft.standing === now && !draft.isBehind && !draft.sending;
  await go({ ...query, ...edition, text: byId("input").elements.text.value }, { replace: true });
  // A check that the next key would outdate only slows that key's parse.
  await new Promise((resume) => setTimeout(resume, PAUSE_BEFORE_CHECKING));
  if (!isCurrent()) return;
  showEntries();
  const response = await fetch(address(`/edit/analysis?${new URLSearchParams(edition)}`)).catch(() => null);
  const found = response?.ok && (await response.json());
  if (!found || !isCurrent()) return;
  Object.assign(analysis, found);
  isChecked = true;
  drawTabs();
  drawFaults();
}

function drawTabs() {
  const changed = files.changes();
  const names = new Set([...Object.keys(TABS), ...Object.keys(files.saved), ...files.states.keys()]);
  const hadFocus = byId("tabs").contains(document.activeElement);
  byId("tabs").replaceChildren(...[...names].map((name) => {
    const hasErrors = analysis.faults.some(({ file, severity }) => file === name && severity === "error");
    const marks = [name in changed && ["●", "changed", "changed"], hasErrors && ["✗", "error", "has errors"]].filter(Boolean);
    return element("button", { type: "button", title: name, ariaPressed: String(name === files.current), onclick: () => open(name) },
      TABS[name] ?? OPTIONAL_TABS[name] ?? name, ...marks.map(([sign, className, title]) => element("span", { className, title, ariaHidden: "true" }, sign)));
  }));
  if (hadFocus) byId("tabs").querySelector("[aria-pressed=true]").focus();
  byId("discard").disabled = !Object.keys(changed).length;
  const own = definitions().filter(({ file }) => file === files.current);
  byId("definitions").hidden = !own.length;
  byId("definitions").replaceChildren(element("option", { value: "" }, `Go to a ${own[0]?.kind}…`),
    ...own.map(({ name, parameters, line }) => element("option", { value: line }, parameters.length ? `${name}(${parameters})` : name)));
}

function drawFaults() {
  const { faults } = analysis;
  const [errors, warnings] = ["error", "warning"].map((kind) => faults.filter(({ severity }) => severity === kind));
  files.underline(faults);
  byId("faults").querySelector("summary").textContent = faults.length
    ? `${counted(errors.length, "error")}, ${counted(warnings.length, "warning")}` : "No faults";
  byId("faults").querySelector("ul").replaceChildren(...[...errors, ...warnings].slice(0, MOST_FAULTS).map(({ file, line, column, severity, message }) =>
    element("li", { className: `${severity}-fault` }, element("b", {}, severity === "error" ? "Error " : "Warning "),
      element("a", { href: `#${file}:${line}:${column}` }, `${TABS[file] ?? file}, line ${line}`), ` ${message}`)));
}

function open(name, { line, column, view = "text" } = {}) {
  files.show(name);
  const isTable = name === LEXICON && view === "table";
  [byId("table").hidden, byId("code").hidden, byId("text-tools").hidden] = [!isTable, isTable, isTable];
  byId("editor").classList.toggle("completes", hasCompletion(name) && !isTable);
  byId("lexicon-views").hidden = name !== LEXICON;
  for (const button of byId("lexicon-views").children) button.ariaPressed = String(button.dataset.view === view);
  history.replaceState(history.state, "", `#${name}${isTable ? ":table" : ""}`);
  drawTabs();
  if (isChecked) drawFaults();
  if (isTable) table.draw();
  if (line) files.goTo(line, column), files.view.focus();
  showEntries();
}

/** A fragment is FILE, FILE:LINE:COLUMN, FILE:table, or add=WORD&template=NAME. */
function follow(fragment) {
  const asked = new URLSearchParams(fragment);
  if (asked.has("add") && !learned) return open(LEXICON, { view: "table" }), table.add(asked.get("add"), asked.get("template"));
  const [name, line, column] = ([...asked.keys()][0] ?? "").split(":");
  if (!Object.hasOwn({ ...TABS, ...OPTIONAL_TABS, ...files.saved }, name)) return open(learned || Object.keys(TABS)[tabs ? 0 : 1]);
  return open(name, line === "table" ? { view: line } : { line: Number(line), column: Number(column) || 1 });
}

function jumpToDefinition({ state }) {
  const line = state.doc.lineAt(state.selection.main.head);
  const offset = state.selection.main.head - line.from;
  const name = line.text.slice(0, offset).match(/[^\s(),*+]*$/)[0] + line.text.slice(offset).match(tabs ? /^[\p{L}\p{N}_-]*/u : /^[^\s(),]*/)[0];
  const [kind, wanted] = files.current === LEXICON ? ["template", line.text.trim().split(/\s+/)[1]] : ["macro", name];
  const named = definitions().filter((definition) => definition.name === wanted);
  const ofKind = named.filter((definition) => definition.kind === kind);
  const found = ofKind.findLast(({ parameters }) => line.text.includes(`${wanted}(${parameters})`)) ?? ofKind.at(-1) ?? named.at(-1);
  if (found) open(found.file, { line: found.line });
  return true;
}

/** With the cursor on a row of the lexicon, that word's entries. */
async function showEntries() {
  const { doc, selection } = files.view.state;
  const [word] = (files.current === LEXICON && selection.main.head && doc.lineAt(selection.main.head).text.split("//")[0].match(/\S+/)) || [];
  const { grammar, version, draft: id, revision } = draft.standing;
  const query = word ? String(new URLSearchParams({ grammar, version, draft: id, revision, word })) : "";
  if (query === entriesAskedFor) return;
  entriesAskedFor = query;
  const response = query && (await fetch(address(`/edit/entries?${query}`)).catch(() => null));
  const html = response?.ok ? await response.text() : "";
  if (query === entriesAskedFor) byId("entries").innerHTML = html.trim();
}

async function addToSuite(item) {
  const old = files.state(TEST_SET).doc.toString();
  const { text } = await post("/edit/add-test", { text: old, item });
  files.replace(TEST_SET, text);
  const link = element("a", { href: `#${TEST_SET}:${files.state(TEST_SET).doc.lines}` }, "Show the suite");
  tell("", text === old ? "The suite has that already. " : "Added to the suite in your draft. ", link);
}

/** A draft is compared with its version, and a version with the one before. */
function runSuite() {
  const { grammar, version, draft: id } = draft.standing;
  byId("run").action = address(`${grammarPath(grammar)}/suite?${new URLSearchParams({ version, draft: id, against: id ? version : version - 1 })}`);
  byId("run").submit();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']:not([data-go])");
  if (link) event.preventDefault(), follow(link.getAttribute("href").slice(1));
  if (event.target.dataset.item) addToSuite(event.target.dataset.item).catch(({ message }) => tell("error", message));
  if (event.target.dataset.view) open(LEXICON, { view: event.target.dataset.view });
  if ((event.ctrlKey || event.metaKey) && event.target.closest("#code .cm-line")) jumpToDefinition(files.view);
});
document.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "s") event.preventDefault(), byId("save").requestSubmit();
});
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!["save", "run"].includes(form.id)) return;
  event.preventDefault();
  if (form.id === "run") return (await draft.send()) && runSuite();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  if (await save(files, draft, form.elements.message.value)) form.reset();
  form.ariaBusy = null;
});
byId("discard").addEventListener("click", () => {
  for (const name of Object.keys(files.changes())) files.replace(name, files.saved[name] ?? "");
  if (!byId("table").hidden) table.draw();
  tell("", "Your changes are discarded. Ctrl+Z in a file brings them back.");
});
byId("definitions").addEventListener("change", ({ target }) => open(files.current, { line: Number(target.value) }));
byId("find").addEventListener("click", () => openSearchPanel(files.view));
byId("negation").addEventListener("click", () => typeNegation() && files.view.focus());
chooser.addEventListener("change", () => location.assign(`?${new URLSearchParams({ grammar: chooser.value })}`));
addEventListener("hashchange", () => follow(location.hash.slice(1)));

holdWhile(() => draft.send());
// If another tab has written to this draft, the parse shown is of its text. Ours is sent again.
onArrival(() => place.revision === draft.standing.revision || draft.sending || isLeaving() || draft.edited());
follow(location.hash.slice(1));
if (unsent) edited();
if (unsent || standing.draft) tell("", "You have unsaved changes, which are kept as a draft.");
