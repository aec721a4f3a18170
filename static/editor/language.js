// Highlighting and completion for the files of a grammar.
import { autocompletion, snippetCompletion, StreamLanguage } from "../vendor/codemirror.min.js";
import { holdsClauses, otherReader } from "./formalisms.js";

export const LEXICON = "lexicon.txt";
export const TEST_SET = "test-set.txt";
const MACROS = "lexical-macros.txt";
const KEYWORDS = ["IF", "THEN", "ELSE"];
const holdsActions = (file) => /actions|macros|grammar|lex-top/.test(file);
export const hasCompletion = (file) => file === LEXICON || holdsActions(file) || holdsClauses(file);

function comment(stream, state) {
  if (stream.match("//*")) state.inComment = true;
  if (!state.inComment) return stream.match(/\/\/.*/);
  if (stream.match(/.*?\*\/\//)) state.inComment = false;
  else stream.skipToEnd();
  return true;
}

function action(stream, state, { effects, labels }) {
  if (stream.match(/(IF|THEN|ELSE)\b/)) return (state.inDefinition = true), "keyword";
  if (!state.inDefinition) return stream.match(/[^\s(]+/) || stream.next(), (state.inDefinition = true), "heading";
  if (stream.match(/(\/\\|\\\/)[01LUC*]?/)) return "atom";
  if (stream.match(/[?¬~!]/)) return "operator";
  const [word] = stream.match(/[\p{L}\p{N}_-]+/u) ?? [stream.next()];
  if (Object.hasOwn(effects, word.toLowerCase())) return "macroName";
  if (Object.hasOwn(labels, word) || Object.hasOwn(labels, word.toLowerCase())) return "typeName";
  return /^[A-Z][A-Z\d_]*$/.test(word) ? "variableName" : null;
}

function row(stream) {
  const column = stream.string.slice(0, stream.start).split(/\s+/).filter(Boolean).length;
  stream.match(/((?!\/\/)\S)+/);
  return ["heading", "macroName"][column];
}

function item(stream) {
  const [line] = stream.match(/((?!\/\/).)+/);
  return { "-": "comment", "*": "operator", ">": "atom", "@": "keyword" }[line[0]] ?? (/[([]/.test(line) ? "typeName" : null);
}

function frameLine(stream) {
  if (stream.match(/(alone|class|cost|frame|slot|assert|confirm|deny|correct|after|first)(?![\w-])/)) return "keyword";
  if (stream.match(/[UP]\d*\b/)) return "variableName";
  return stream.match(/[\p{L}\p{N}_-]+/u) || stream.next(), null;
}

function sentence(stream) {
  if (stream.match(/\$[\p{L}\p{N}_]+/u)) return "variableName";
  return stream.match(/[{|}]|\d+:/) ? "operator" : (stream.next(), null);
}

const READERS = { [LEXICON]: row, [TEST_SET]: item, "domain-frames.txt": frameLine, "ngram-sentences.txt": sentence };

export function highlighting(file, language) {
  const read = READERS[file] ?? (holdsActions(file) ? action : otherReader(file));
  return !read ? [] : StreamLanguage.define({
    startState: () => ({ inComment: false, inDefinition: false }),
    blankLine: (state) => (state.inDefinition = false),
    token(stream, state) {
      if (stream.eatSpace()) return (state.inDefinition &&= stream.string.trim() !== ""), null;
      return comment(stream, state) ? "comment" : read(stream, state, language);
    },
    languageData: { commentTokens: { line: "//" } },
  });
}

const field = (name) => `\${${name.replace(/[{}]/g, "")}}`;
const called = (names, detail) => Object.entries(names).map(([label, takesBrackets]) =>
  takesBrackets ? snippetCompletion(`${label}(\${})`, { label, detail }) : { label, detail });

/** The nearest keyword above, within the definition. */
function keywordAbove(doc, position) {
  for (let number = doc.lineAt(position).number; number > 0 && doc.line(number).text.trim(); number--) {
    const found = doc.line(number).text.split("//")[0].match(/\b(IF|THEN|ELSE)\b/g);
    if (found) return found.at(-1);
  }
  return null;
}

function offers(file, context, before, { effects, labels }, definitions) {
  const defined = (kind) => definitions.filter((definition) => definition.kind === kind);
  if (file === LEXICON) {
    return !/^\s*\S+\s+$/.test(before) ? [] : defined("template").map(({ name, parameters }) =>
      snippetCompletion([name, ...parameters.map(field)].join(" "), { label: name, detail: parameters.join(" ") }));
  }
  if (holdsClauses(file)) return definitions.filter(({ kind }) => kind !== "rule").map(({ name, kind }) => ({ label: name, detail: kind }));
  const keyword = file === MACROS ? "THEN" : keywordAbove(context.state.doc, context.pos);
  const keywords = before.trim() || file === MACROS ? [] : KEYWORDS.map((label) => ({ label }));
  const startsLine = /^\s*(IF|THEN|ELSE)?\s*$/.test(before);
  if (!keyword) return keywords;
  if (keyword === "IF" || !startsLine) {
    const takesFormula = /\b(fo|ty|ttrput|conjoin)\s*\((?!.*\)\s*[&|])/i.test(before);
    return takesFormula ? [] : [...called(labels, "label"), ...keywords];
  }
  const macros = defined("macro").map(({ name, parameters }) => snippetCompletion(
    parameters.length ? `${name}(${parameters.map(field)})` : name,
    { label: name, detail: `${parameters.length ? `(${parameters}) ` : ""}macro` }));
  return [...called(effects, "effect"), ...macros, ...keywords];
}

/** `definitions` gives the present ones, which change as the user types. */
export function completion(file, language, definitions) {
  function source(context) {
    const word = context.matchBefore(/[\p{L}\p{N}_-]*/u);
    const line = context.state.doc.lineAt(word.from);
    const before = line.text.slice(0, word.from - line.from);
    if (before.includes("//") || !(word.text || context.explicit)) return null;
    const options = offers(file, context, before, language, definitions());
    // Once a name is whole, Enter should start a new line.
    return options.some(({ label }) => label === word.text) && !context.explicit ? null : { from: word.from, options };
  }
  return hasCompletion(file) ? autocompletion({ override: [source], icons: false }) : [];
}
