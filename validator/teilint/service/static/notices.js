// What the page says of a whole check: its summary, or why there is none.

import { banner, byId, fill, h } from "./dom.js";
import { passedOver } from "./overview.js";
import { isRefusal } from "./server.js";
import { causeOf, counted, figure, verdictCounts } from "./wording.js";

/** @import {Batch} from "./batch.js" */
/** @import {Content} from "./dom.js" */
/** @import {Tone} from "./types.js" */

/** Show only this, with no list of files. @param {Element} element */
export function showAlone(element) {
  byId("summary").hidden = byId("folder").hidden = true;
  fill(byId("result"), element);
  announce(element.querySelector(".banner h2")?.textContent ?? "");
}

/** @param {string} words */
export function announce(words) {
  if (byId("status").textContent !== words) byId("status").textContent = words;
}

/** @param {unknown} error @param {Content[]} rest */
export const refusalOf = (error, ...rest) =>
  banner(
    "error",
    "That could not be checked.",
    isRefusal(error, "no-tei-source") &&
      h("p", "This server has no copy of the TEI yet. Please tell whoever runs it:"),
    h("p.cause", causeOf(error)),
    ...rest,
  );

/** @param {Record<string, string>} skipped */
export function withoutDocuments(skipped) {
  const advice = h(
    "p",
    "Among several files, teilint looks at those whose names end in .xml, .tei, .mei or .odd, " +
      "and at those that a teilint.toml lists.",
  );
  return h(
    "div",
    banner("unknown", "There is no TEI document among these files.", advice),
    passedOver(skipped, true),
  );
}

/** Green only if every file has come, and is valid. @param {Batch} batch @returns {[Tone, string]} */
export function summaryOf({ results, done: number, total, report, failure }) {
  const files = [...results.values()];
  const [done, counts] = [`${figure(number)} of ${counted(total, "file")}`, verdictCounts(files)];
  if (failure) return ["unknown", `The check was cut short after ${done}. ${causeOf(failure)}`];
  if (!report) return ["busy", `${done} so far${counts && `: ${counts}`}…`];
  if (files.every(({ valid }) => valid)) return ["good", `All ${counted(total, "file")} are valid.`];
  return [
    files.some(({ valid }) => valid === false) ? "error" : "unknown",
    `${counted(total, "file")}: ${counts}.`,
  ];
}
