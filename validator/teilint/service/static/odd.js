// An ODD: its verdict, the reasons with their witnesses, its schemas, and its own findings.

import { banner, button, download, h } from "./dom.js";
import { addressOf, isRefusal, post } from "./server.js";
import { causeOf, nameOf, remarksOn, tally, worded } from "./wording.js";

/** @import {OddReport, Problem, Query, Reason, Tone} from "./types.js" */
/** @typedef {{name: string, query: Query, body?: Blob}} Odd The query names it, on the server or in the body. */

/** @type {Record<string, [Tone, string, string]>} */
const VERDICTS = {
  conformant: ["good", "conforms to TEI", "Every document that its grammar accepts is also valid TEI."],
  nearly: [
    "good",
    "conforms to TEI, with a reservation",
    "An element has lost a child that TEI requires, because the ODD does not select that child.",
  ],
  clean: [
    "info",
    "is a clean extension of TEI",
    "It adds to TEI, but only in a namespace of its own, so nobody can mistake the additions for TEI.",
  ],
  extension: [
    "warning",
    "is an extension that changes TEI",
    "It accepts documents that are not valid TEI, and that other TEI tools may misread.",
  ],
  "not-tei": [
    "info",
    "is not a customisation of TEI",
    "It describes another vocabulary. Documents can be checked against it all the same.",
  ],
  undetermined: [
    "unknown",
    "could not be classified",
    "It could be neither proved nor refuted that it conforms to TEI.",
  ],
  unusable: ["error", "cannot be used", "No document can be checked against it until this is fixed."],
};
const FORMS = { rng: "RELAX NG grammar", sch: "Schematron rules", odd: "Compiled ODD" };

/** The tone, the verdict as the end of a sentence, and what it means. @param {OddReport} report */
export function verdictOn(report) {
  if (report.classification === "conformant" && !report.subset) return VERDICTS.nearly;
  if (report.classification === "extension" && report.clean) return VERDICTS.clean;
  return VERDICTS[report.classification] ?? VERDICTS.undetermined;
}

/** The lint report. An ODD that cannot be used gets one too, made from the refusal.
 * @param {Odd} odd @param {AbortSignal} [signal] @returns {Promise<OddReport>} */
export async function examined({ name, query, body }, signal) {
  try {
    return (await (await post("lint", query, body, signal)).json()).files[0];
  } catch (error) {
    if (!isRefusal(error, "unusable-odd")) throw error;
    return asReport(name, error.problem);
  }
}

/** @param {string} path @param {Problem} problem @returns {OddReport} */
export const asReport = (path, { findings = [], detail }) => ({
  path,
  valid: null,
  classification: "unusable",
  schemas: [],
  findings,
  omitted: {},
  reasons: [],
  summary: [],
  not_checked: findings.length ? [] : [detail],
  notes: [],
});

/** The witness, with the lines that hold the name in question set off. @param {string} witness @param {string | null} name */
function lit(witness, name) {
  const local = (name ?? "").split(/[/@:}]/).at(-1);
  const holdsName = (/** @type {string} */ line) => local && line.split(/[\s<>/=:]/).includes(local);
  return witness.split(/^/m).map((line) => (holdsName(line) ? h("b", line) : line));
}

/** @param {Reason} reason @param {number} index @param {string} path The ODD's own. */
function reasonItem(reason, index, path) {
  const file = reason.file === path ? "" : ` of ${nameOf(reason.file)}`;
  const { witness } = reason;
  const proof =
    witness &&
    h(
      "details",
      h("summary", "A document that shows it"),
      h("p", "This ODD's grammar accepts the document below. TEI's does not."),
      h("pre", { tabindex: "0" }, lit(witness, reason.name)),
      button("Download this document", () => download(witness, `witness-${index + 1}.xml`)),
    );
  const convertible = reason.convertible && " It can be converted to plain TEI automatically.";
  return h(
    "li",
    h(
      "p",
      worded(reason.message),
      convertible,
      reason.line > 1 && h("span.where", ` Line ${reason.line}${file}.`),
    ),
    proof,
  );
}

/** @param {Odd} odd @param {(() => Promise<unknown>) | undefined} keep */
function uses(odd, keep) {
  const failure = h("p.cause", { role: "alert" });
  /** @param {() => Promise<unknown>} action */
  const attempt = (action) => async () => {
    try {
      await action();
    } catch (error) {
      failure.textContent = causeOf(error);
    }
  };
  const stem = nameOf(odd.name).replace(/\.[^.]*$/, "");
  /** @param {string} to */
  const fetcher = (to) =>
    attempt(async () => {
      download(
        await (await post("compile", { ...odd.query, to }, odd.body)).blob(),
        `${stem}${to === "odd" ? ".compiled" : ""}.${to}`,
      );
    });
  const downloads = h(
    "div.row",
    Object.entries(FORMS).map(([to, label]) => button(`${label} (.${to})`, fetcher(to))),
  );
  const parts = [h("h3", "Download its schemas"), downloads];
  if (typeof odd.query.odd === "string") {
    const address = new URL(addressOf(odd.query.odd), document.baseURI).href;
    /** @param {string} ending @param {string} language */
    const model = (ending, language) =>
      `<?xml-model href="${address}.${ending}" schematypens="${language}"?>`;
    const lines = [
      model("rng", "http://relaxng.org/ns/structure/1.0"),
      model("sch", "http://purl.oclc.org/dsdl/schematron"),
    ];
    parts.push(
      h(
        "p",
        h(
          "a",
          { href: `${address}/reference/`, target: "_blank", rel: "noopener" },
          "Open the reference pages",
        ),
        ": each element, what it may contain, and its attributes.",
      ),
      h(
        "details",
        h("summary", "Use it in oXygen or another editor"),
        h("p", "Put these lines before the root element of a document."),
        h("pre", { tabindex: "0" }, lines.join("\n")),
      ),
    );
  } else if (keep) {
    parts.push(
      h(
        "p",
        "If the server keeps this ODD, it gets reference pages, findings link to them, and your editor can use it.",
      ),
      button("Keep it on this server", attempt(keep)),
    );
  }
  return h("section.card", parts, failure);
}

/** All that stands above its findings. `keep` registers the ODD, where that is allowed.
 * @param {Odd} odd @param {OddReport} report @param {() => Promise<unknown>} [keep] */
export function aboutOdd(odd, report, keep) {
  const [tone, verdict, meaning] = verdictOn(report);
  const isUsable = report.classification !== "unusable";
  const about = h(
    "section.card",
    report.reasons.length > 0 && [
      h("h3", "Where it goes beyond TEI"),
      h(
        "ol.reasons",
        report.reasons.map((reason, index) => reasonItem(reason, index, report.path)),
      ),
    ],
    report.summary.length > 0 && [
      h("h3", "What it does"),
      h(
        "ul",
        report.summary.map((line) => h("li", worded(line))),
      ),
    ],
  );
  const own = report.findings.length
    ? `In the ODD itself: ${tally(report)}`
    : "Nothing is wrong in the ODD itself.";
  return h(
    "div",
    banner(tone, `${nameOf(odd.name)} ${verdict}.`, h("p", meaning), remarksOn(report)),
    isUsable && [h("div.cards", about.hasChildNodes() && about, uses(odd, keep)), h("h3", own)],
  );
}
