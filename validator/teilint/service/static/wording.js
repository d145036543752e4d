// Reports in words: counts, headlines, and messages with their names set off.

import { banner, h } from "./dom.js";

/** @import {FileReport, Links, Severity, Tone} from "./types.js" */

export const LABELS = { error: "Error", warning: "Warning", info: "Note" };
const SEVERITIES = /** @type {Severity[]} */ (Object.keys(LABELS));
const NAMES = /(<[\p{L}_][\p{L}\p{N}_.:-]*>|(?<![\p{L}\p{N}])@[\p{L}_](?:[\p{L}\p{N}_.:-]*[\p{L}\p{N}])?)/u;

/** @param {number} number */
export const figure = (number) => number.toLocaleString("en");

/** @param {number} number @param {string} noun */
export const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {string} path */
export const nameOf = (path) => path.slice(path.lastIndexOf("/") + 1);

/** @param {unknown} error */
export const causeOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {boolean | null} valid @returns {Tone} */
export const toneOf = (valid) => (valid ? "good" : valid === false ? "error" : "unknown");

/**
 * A message, with the names in it set off, and linked if the reference has a page for them.
 * @param {string} message @param {Links} [links]
 */
export function worded(message, links) {
  return message.split(NAMES).map((piece, index) => {
    if (index % 2 === 0) return piece;
    const href = piece.startsWith("<") && links?.get(piece.slice(1, -1).replace(/.*:/, ""));
    const title = `Look up ${piece} (opens a new tab)`;
    return href
      ? h("a.name", { href, title, target: "_blank", rel: "noopener" }, piece)
      : h("code.name", piece);
  });
}

/** @param {FileReport} report @param {Severity} severity */
export const total = (report, severity) =>
  report.findings.filter((finding) => finding.severity === severity).length + (report.omitted[severity] ?? 0);

/** @param {FileReport} report */
export const omittedIn = (report) => Object.values(report.omitted).reduce((sum, number) => sum + number, 0);

/** @param {FileReport} report */
export const tally = (report) =>
  SEVERITIES.filter((severity) => total(report, severity))
    .map((severity) => counted(total(report, severity), LABELS[severity].toLowerCase()))
    .join(", ");

/** @param {FileReport} report */
export function headline(report, name = nameOf(report.path)) {
  const verdict = report.valid
    ? "is valid"
    : report.valid === false
      ? "is not valid"
      : "could not be fully checked";
  return `${name} ${verdict}${tally(report) ? `: ${tally(report)}` : ""}.`;
}

/** Such as "3 valid, 1 not valid". @param {{valid: boolean | null}[]} files */
export function verdictCounts(files, withoutVerdict = "not checked") {
  const labels = ["valid", "not valid", withoutVerdict];
  return [true, false, null]
    .map((verdict) => files.filter((file) => file.valid === verdict).length)
    .flatMap((number, index) => (number ? `${figure(number)} ${labels[index]}` : []))
    .join(", ");
}

/** @param {FileReport} report */
export function checkedAgainst({ schemas }) {
  const names = schemas.map(
    ({ name, tei }) =>
      name + (tei === "starter" ? " (on teilint's starter set of TEI elements)" : tei ? ` (TEI ${tei})` : ""),
  );
  return names.length ? `Checked against ${names.join(" and ")}.` : "";
}

/** What was not checked, and the notes. @param {FileReport} report */
export const remarksOn = (report) => [
  ...report.not_checked.map((cause) => h("p.cause", h("strong", "Not checked: "), cause)),
  ...report.notes.map((note) => h("p", h("strong", "Note: "), note)),
];

/** @param {FileReport} report @param {import("./dom.js").Content[]} rest */
export function verdictOf(report, ...rest) {
  const isUnread = report.findings.some(({ source, severity }) => source === "xml" && severity === "error");
  const basis = isUnread
    ? "The file cannot be read as XML. Fix this first: there may be more to find afterwards."
    : checkedAgainst(report);
  return banner(toneOf(report.valid), headline(report), h("p", basis), remarksOn(report), ...rest);
}
