// The open files. One view shows them in turn, and each keeps its own cursor and undo history.
import * as cm from "../vendor/codemirror.min.js";
import { byId } from "./dom.js";
import { completion, highlighting } from "./language.js";

const plain = (text) => text.replace(/\r\n?/g, "\n");

// Left to itself, Chrome copies the colours of the selection into a style attribute, which the page forbids.
function typeOverSelection({ inputType, data }, view) {
  if (inputType !== "insertText" || !data || view.state.selection.main.empty || view.state.readOnly) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

export function appearance(file, language) {
  return [
    cm.EditorView.cspNonce.of(byId("editor").dataset.nonce),
    cm.EditorView.contentAttributes.of({ "aria-label": file, tabindex: "0" }),
    cm.EditorView.lineWrapping,
    cm.EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
    cm.lineNumbers(),
    cm.highlightSpecialChars(),
    cm.syntaxHighlighting(cm.classHighlighter),
    highlighting(file, language),
  ];
}

export class Files {
  /** `hooks` has edited(), moved(), definitions(), and keys to add. */
  constructor(saved, changes, language, hooks) {
    Object.assign(this, { saved, language, hooks, current: null, states: new Map(), scrolls: new Map() });
    this.view = new cm.EditorView({ parent: byId("code"), extensions: appearance("", language) });
    for (const [name, text] of Object.entries(changes)) this.states.set(name, this.open(name, text));
    this.keepCursorUncovered();
  }

  /** The faults and a word's entries open below the text, where the cursor may be. */
  keepCursorUncovered() {
    let height = 0;
    new ResizeObserver(([{ target, contentRect }]) => {
      const lost = height - contentRect.height;
      height = contentRect.height;
      const { head } = this.view.state.selection.main;
      const cursor = lost > 0 && this.view.hasFocus && this.view.coordsAtPos(head);
      const wasInView = cursor && cursor.top < target.getBoundingClientRect().bottom + lost;
      if (wasInView && cursor.bottom > target.getBoundingClientRect().bottom) this.view.dispatch({ effects: cm.EditorView.scrollIntoView(head) });
    }).observe(byId("code"));
  }

  open(name, doc) {
    return cm.EditorState.create({
      doc,
      extensions: [
        appearance(name, this.language),
        cm.history(), cm.drawSelection(), cm.highlightActiveLine(), cm.bracketMatching(), cm.search({ top: true }),
        completion(name, this.language, this.hooks.definitions),
        cm.keymap.of([
          ...this.hooks.keys, ...cm.defaultKeymap, ...cm.historyKeymap, ...cm.searchKeymap,
          { key: "Tab", run: cm.insertTab, shift: cm.indentLess },
        ]),
        cm.EditorView.updateListener.of((update) => {
          this.states.set(name, update.state);
          if (update.docChanged) this.hooks.edited();
          if (update.selectionSet) this.hooks.moved();
        }),
      ],
    });
  }

  state(name) {
    if (!this.states.has(name)) this.states.set(name, this.open(name, this.saved[name] ?? ""));
    return this.states.get(name);
  }

  show(name) {
    if (name === this.current) return;
    this.scrolls.set(this.current, this.view.scrollSnapshot());
    this.current = name;
    this.view.setState(this.state(name));
    this.view.dispatch({ effects: this.scrolls.get(name) ?? cm.EditorView.scrollIntoView(0) });
  }

  /** Whether or not the file is on show. */
  change(name, spec) {
    if (name === this.current) return this.view.dispatch(spec);
    const transaction = this.state(name).update(spec);
    this.states.set(name, transaction.state);
    if (transaction.docChanged) this.hooks.edited();
  }

  replace(name, text) {
    const { doc } = this.state(name);
    if (doc.toString() !== plain(text)) this.change(name, { changes: { from: 0, to: doc.length, insert: text } });
  }

  goTo(number, column = 1) {
    const { doc } = this.view.state;
    const line = doc.line(Math.max(1, Math.min(number, doc.lines)));
    const anchor = Math.min(line.from + column - 1, line.to);
    this.view.dispatch({ selection: { anchor }, effects: cm.EditorView.scrollIntoView(anchor, { y: "center" }) });
  }

  /** The files that differ from the saved ones, with the line ends that they were saved with. */
  changes() {
    const changed = [...this.states].map(([name, { doc }]) => [name, doc.toString(), this.saved[name] ?? ""])
      .filter(([, text, saved]) => text !== plain(saved));
    return Object.fromEntries(changed.map(([name, text, saved]) => [name, saved.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text]));
  }

  underline(faults) {
    const { doc } = this.view.state;
    const marks = faults.filter(({ file, line }) => file === this.current && line <= doc.lines).map((fault) => {
      const line = doc.line(fault.line);
      // What is missing at the end of a line is marked on the last character that is there.
      const start = Math.max(0, Math.min(fault.column - 1, line.text.split("//")[0].trimEnd().length - 1));
      const [token] = line.text.slice(start).match(/^[*+]?[\p{L}\p{N}_-]+|^.?/u);
      return { from: line.from + start, to: line.from + start + token.length, severity: fault.severity, message: fault.message };
    });
    this.view.dispatch(cm.setDiagnostics(this.view.state, marks));
  }
}
