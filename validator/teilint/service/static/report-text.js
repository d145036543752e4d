// The report as a text to read, print or send to a colleague.

import { whySkipped } from "./overview.js";
import { LABELS, checkedAgainst, counted, figure, headline, omittedIn, verdictCounts } from "./wording.js";

/** @import {FileReport, Finding, Report} from "./types.js" */

/** @param {Finding} finding */
const findingLine = ({ file, line, column, severity, message }) =>
  `${LABELS[severity]} in ${file}, line ${line}, column ${column}: ${message}`;

/** @param {string} title @param {string[]} lines */
const section = (title, lines) =>
  lines.length ? [title, ...lines.map((line) => line.replace(/^/gm, "  "))].join("\n") : "";

/** @param {FileReport} file */
const aboutFile = (file) =>
  section(
    headline(file, file.path),
    [
      checkedAgainst(file),
      ...file.not_checked.map((cause) => `Not checked: ${cause}`),
      ...file.notes.map((note) => `Note: ${note}`),
      ...file.findings.map(findingLine),
      omittedIn(file) ? `${counted(omittedIn(file), "more finding")} will show once these are fixed.` : "",
    ].filter(Boolean),
  ) || headline(file, file.path);

/** @param {Report} report @param {string[]} corrected */
export function reportText({ files, statistics, schema_findings, skip_reasons }, corrected) {
  const mistakes = statistics.map(
    ({ count, files, message }) => `${figure(count)} × in ${counted(files, "file")}: ${message}`,
  );
  const sections = [
    `teilint checked ${counted(files.length, "file")}: ${verdictCounts(files)}.`,
    section("These were checked with the corrections made on the page:", corrected),
    section("About the rules themselves:", schema_findings.map(findingLine)),
    section("The commonest mistakes:", files.length > 1 ? mistakes : []),
    ...files.map(aboutFile),
    section(
      "Passed over:",
      Object.entries(skip_reasons).map(([path, reason]) => `${path}: ${whySkipped(reason)}`),
    ),
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}
