// Highlighting for the files of the formalisms beside DS.
export const holdsClauses = (file) => /^ovis-(rules|types|templates|lexicon|translation)\.txt$/.test(file);

function dependencyRow(stream) {
  const before = stream.string.slice(0, stream.start);
  if (!before.trim()) return stream.match(/((?!\/\/)[^\s[])+/)?.[0][0] === "@" ? "keyword" : (stream.current() || stream.next(), "heading");
  if (stream.match(/[\\λ][\p{L}\p{N}_]+\./u)) return "variableName";
  const isInCategory = /^\s*[^\s@]+\s+$|\[[^\]]*$/.test(before);
  return stream.match(/[\p{L}\p{N}_-]+/u) ? (isInCategory ? "typeName" : null) : (stream.next(), null);
}

function clause(stream) {
  const before = stream.string.slice(0, stream.start);
  if (stream.match(/:-|<=>|=>/)) return "keyword";
  if (stream.match(/[*^~¬&;∧∨]/)) return "operator";
  if (stream.match(/:[\p{L}\p{N}_]+/u)) return "atom";
  const [word] = stream.match(/[\p{L}\p{N}_]+/u) ?? [stream.next()];
  if (/^[\p{Lu}_]/u.test(word)) return "variableName";
  if (!/^[\p{L}\p{N}]/u.test(word)) return null;
  if (stream.peek() === "(") return before ? "macroName" : "heading";
  return /[^<]=>[^,.]*$/.test(before) ? "typeName" : null;
}

export const otherReader = (file) => (file === "ddg-lexicon.txt" ? dependencyRow : holdsClauses(file) ? clause : null);
