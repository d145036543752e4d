// A document's text with its findings marked. Only the part in view is built, so size does not matter.

import { h } from "./dom.js";

const ROW_LENGTH = 1000; // A longer line goes on in further rows.
const BLOCK_ROWS = 100;
const BLOCK_LENGTH = 8000;
const RANK = { error: 0, warning: 1, info: 2 };
const MARKUP = /<!--.*?(?:-->|$)|<[/?!]?[^\s<>]*|[^\s<>="']+(?==["'])|(?<==)(?:"[^"<]*"|'[^'<]*')|[/?]?>/g;
const CULPRIT = /<[^<>]{0,200}>|<[^\s<>]*|[^\s<>="']+\s*=\s*(?:"[^"]*"|'[^']*')|[^\s<>]{1,60}|[^]/uy;

/** Findings count columns in characters, and JavaScript counts some characters twice. */
function advanced(text, from, characters) {
  let at = from;
  for (let left = characters; left > 0 && at < text.length && text[at] !== "\n"; left--) {
    at += text.codePointAt(at) > 0xffff ? 2 : 1;
  }
  return at;
}

function kindOf(token) {
  if (token.startsWith("<!--")) return "comment";
  if (/^["']/.test(token)) return "value";
  return token.startsWith("<") || token.endsWith(">") ? "tag" : "attribute";
}

function coloured(text) {
  const pieces = [];
  let at = 0;
  for (const match of text.matchAll(MARKUP)) {
    pieces.push(text.slice(at, match.index), h(`span.${kindOf(match[0])}`, match[0]));
    at = match.index + match[0].length;
  }
  return [...pieces, text.slice(at)];
}

export class SourceView {
  #text;
  #blocks = [];
  #places = new Map();
  #onPick;
  #note = null;

  /** `onPick` hears of a click on a marked place. */
  constructor(name, text, findings, onPick) {
    this.#text = text;
    this.#onPick = onPick;
    this.element = h("div.source", { tabindex: "0", role: "region", "aria-label": `The text of ${name}` });
    this.#divide(findings);
    const observer = new IntersectionObserver(
      (entries) => entries.forEach((entry) => entry.isIntersecting && this.#build(entry.target.block)),
      { root: this.element, rootMargin: "800px" },
    );
    for (const block of this.#blocks) {
      block.element = Object.assign(h("div.block"), { block });
      block.element.style.height = `${Math.max(block.rows, (block.end - block.start) / 100) * 1.5}em`;
      this.element.append(block.element);
      observer.observe(block.element);
    }
    this.element.style.setProperty("--digits", String(this.#blocks.at(-1).line + BLOCK_ROWS).length);
    this.#build(this.#blocks[0]);
  }

  *#rows(start, line, end) {
    const text = this.#text;
    for (let at = start; at <= end;) {
      const window = text.slice(at, at + ROW_LENGTH);
      let length = window.indexOf("\n");
      const endsLine = length >= 0 || at + window.length === text.length;
      if (!endsLine) {
        const gap = Math.max(window.lastIndexOf("<"), 0) || window.lastIndexOf(" ") + 1;
        length = gap > ROW_LENGTH / 2 ? gap : ROW_LENGTH - /[\ud800-\udbff]$/.test(window);
      } else if (length < 0) {
        length = window.length;
      }
      const next = at + length + endsLine;
      yield { start: at, end: at + length, next, line, startsLine: at === 0 || text[at - 1] === "\n" };
      at = next;
      line += endsLine;
    }
  }

  #divide(findings) {
    const wanted = new Set(findings.map((finding) => finding.line));
    const lineStarts = new Map();
    let block;
    for (const row of this.#rows(0, 1, this.#text.length)) {
      if (!block || block.rows === BLOCK_ROWS || row.start - block.start > BLOCK_LENGTH) {
        this.#blocks.push((block = { start: row.start, line: row.line, rows: 0, places: [] }));
      }
      block.rows++;
      block.end = row.next - 1;
      if (row.startsLine && wanted.has(row.line)) lineStarts.set(row.line, row.start);
    }
    let last = {};
    for (const finding of [...findings].sort((a, b) => a.line - b.line || a.column - b.column)) {
      if (last.line !== finding.line) {
        last = { line: finding.line, column: 1, at: lineStarts.get(finding.line) ?? this.#text.length };
      }
      last = {
        ...last,
        column: finding.column,
        at: advanced(this.#text, last.at, finding.column - last.column),
      };
      const place = { finding, at: last.at, block: this.#blocks.find((each) => last.at <= each.end) };
      place.block.places.push(place);
      this.#places.set(finding, place);
    }
  }

  #build(block) {
    if (!block || block.isBuilt) return;
    block.isBuilt = true;
    block.element.style.height = "";
    for (const row of this.#rows(block.start, block.line, block.end)) {
      block.element.append(
        this.#row(
          row,
          block.places.filter(({ at }) => at >= row.start && at < row.next),
        ),
      );
    }
  }

  #row({ start, end, line, startsLine }, places) {
    const text = this.#text.slice(start, end);
    const code = h("code", { dir: "ltr" });
    const row = h("div.line", { "data-line": line, "data-number": startsLine ? line : "" }, code);
    // What wraps stays under its line's first word.
    const indent = /^ */.exec(text)[0].length;
    if (indent) code.style.setProperty("--indent", indent);
    let done = 0;
    let mark;
    for (const [index, place] of places.entries()) {
      const from = place.at - start;
      if (place.at !== places[index - 1]?.at) {
        const next = places.find((other) => other.at > place.at)?.at ?? end;
        CULPRIT.lastIndex = from;
        const to = Math.min(from + (CULPRIT.exec(text)?.[0].length ?? 0), next - start);
        const click = () => this.#onPick(place.finding);
        mark = h(
          `mark.${place.finding.severity}`,
          { title: place.finding.message, click },
          text.slice(from, to) || " ",
        );
        code.append(...coloured(text.slice(done, from)), mark);
        done = to;
      }
      Object.assign(place, { row, mark });
    }
    code.append(...coloured(text.slice(done)));
    const [gravest] = places.map((place) => place.finding.severity).sort((a, b) => RANK[a] - RANK[b]);
    if (gravest) row.classList.add("marked", gravest);
    return row;
  }

  /** Bring a finding into view, with `note` under its line. */
  show(finding, note) {
    const place = this.#places.get(finding);
    const index = this.#blocks.indexOf(place.block);
    for (const near of [-1, 0, 1]) this.#build(this.#blocks[index + near]);
    this.#note?.remove();
    this.element.querySelector("mark.current")?.classList.remove("current");
    place.mark.classList.add("current");
    place.row.after((this.#note = note));
    const offset = place.mark.getBoundingClientRect().top - this.element.getBoundingClientRect().top;
    this.element.scrollTop += offset - this.element.clientHeight / 3;
  }
}
