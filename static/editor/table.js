// The lexicon as a table. It edits the text in place, so comments and spacing are kept.
import { byId, counted, element } from "./dom.js";
import { LEXICON } from "./language.js";

const MOST_ROWS = 100;

/** Comments become spaces, so that columns stay true. */
const uncommented = (text) => text.replace(/\/\/\*[^]*?(\*\/\/|$)|\/\/.*/g, (comment) => comment.replace(/./g, " "));

export class Table {
  constructor(files, definitions, onRow) {
    Object.assign(this, { files, definitions, onRow });
    this.search = byId("lexicon-search");
    this.body = document.querySelector("#table tbody");
    this.search.addEventListener("input", () => this.draw());
    byId("add-row").addEventListener("click", () => this.add(this.search.value.trim().split(/\s/)[0] || "word"));
  }

  get doc() {
    return this.files.state(LEXICON).doc;
  }

  rows() {
    const lines = uncommented(this.doc.toString()).split("\n");
    return lines.map((code, index) => ({ number: index + 1, code, cells: code.match(/\S+/g) })).filter((row) => row.cells);
  }

  templates() {
    return new Map(this.definitions().filter(({ kind }) => kind === "template").map(({ name, parameters }) => [name, parameters]));
  }

  /** `added` is the number of a line that is shown first, whatever the search. */
  draw(added) {
    const wanted = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const rows = this.rows();
    const matching = rows.filter(({ number, code }) => number === added || wanted.every((part) => code.toLowerCase().includes(part)));
    const rank = ({ number, cells }) => (number === added ? 0 : cells[0].toLowerCase() === wanted[0] ? 1 : 2);
    const templates = this.templates();
    byId("templates").replaceChildren(...[...templates.keys()].map((value) => element("option", { value })));
    this.body.replaceChildren(...matching.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_ROWS).map((row) => this.row(row, templates)));
    byId("row-count").textContent = `${wanted.length ? `${matching.length.toLocaleString()} of ` : ""}${counted(rows.length, "row")}`
      + (matching.length > MOST_ROWS ? `. The first ${MOST_ROWS} are shown; search for the others.` : "");
  }

  row(row, templates) {
    const input = (value, label) => element("input", { type: "text", value, ariaLabel: label, title: label, placeholder: label, spellcheck: false });
    const [word, template, args] = [input(row.cells[0], "word"), input(row.cells[1] ?? "", "template"), element("div")];
    template.setAttribute("list", "templates");
    const fitArguments = (given) => {
      const names = templates.get(template.value) ?? [];
      const count = Math.max(names.length, given.findLastIndex(Boolean) + 1);
      args.replaceChildren(...Array.from({ length: count }, (_, n) => input(given[n] ?? "", names[n] ?? "surplus")));
    };
    fitArguments(row.cells.slice(2));
    const remove = element("button", { type: "button", ariaLabel: `Delete the row for ${row.cells[0]}`, title: "Delete this row" }, "×");
    const made = element("tr", {}, ...[word, template, args, remove].map((cell) => element("td", {}, cell)));
    remove.addEventListener("click", () => {
      const { from, to } = this.doc.line(row.number);
      const hasComment = this.doc.line(row.number).text !== row.code;
      if (hasComment) this.write(row, []);
      else this.files.change(LEXICON, { changes: { from, to: Math.min(to + 1, this.doc.length) } });
      this.draw();
    });
    made.addEventListener("focusin", () => this.onRow(row.number));
    made.addEventListener("input", ({ target }) => {
      if (target === template) fitArguments([...args.children].map(({ value }) => value));
      const inputs = [...made.querySelectorAll("input")];
      const cells = inputs.map(({ value }) => value.trim());
      const used = cells.slice(0, Math.max(1, cells.findLastIndex(Boolean) + 1));
      // A gap or a space would shift the columns of the file, so such a row waits until it is mended.
      inputs.forEach((field, n) => field.setCustomValidity(n < used.length && !/^((?!\/\/)\S)+$/.test(cells[n]) ? "A cell needs one word, with no spaces." : ""));
      if (inputs.every((field) => field.validity.valid)) this.write(row, used);
      else if (target.value) target.reportValidity();
    });
    return made;
  }

  write(row, cells) {
    const { from } = this.doc.line(row.number);
    const [indent, ...gaps] = row.code.trimEnd().split(/\S+/);
    const code = indent + cells.map((cell, n) => (n ? gaps[n - 1] || "\t" : "") + cell).join("");
    const old = row.code.trimEnd();
    this.files.change(LEXICON, { changes: { from: from + indent.length, to: from + old.length, insert: code.slice(indent.length) } });
    row.code = code + row.code.slice(old.length);
    this.onRow(row.number);
  }

  /** The new row follows the pattern of the template's last one, with the word for its first argument. */
  add(word, template) {
    const templates = this.templates();
    template ||= templates.keys().next().value ?? "template";
    const model = this.rows().findLast(({ cells }) => cells[1] === template);
    const args = (templates.get(template) ?? []).map((name, n) => (n ? model?.cells[n + 2] ?? name.toLowerCase() : word.toLowerCase()));
    const { length, lines } = this.doc;
    const gap = this.doc.line(lines).text ? "\n" : "";
    this.files.change(LEXICON, { changes: { from: length, insert: `${gap}${[word, template, ...args].join("\t")}\n` } });
    this.draw(this.doc.lines - 1);
    this.body.querySelector("input").select();
  }
}
