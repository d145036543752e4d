/** A document's verdict, in the words of the status bar. */

/** The parameters of the notification teilint/status. */
export interface Status {
  uri: string;
  verdict: "valid" | "invalid" | "none" | "checking" | "skipped";
  schemas: string[];
  detail: string;
  /** A [[documents]] group of teilint.toml matches the file. */
  listed?: boolean;
}

const WORDS = {
  valid: ["check", "valid"],
  invalid: ["error", "invalid"],
  none: ["warning", "no verdict"],
  checking: ["sync", "checking"],
  skipped: ["circle-slash", "not checked"],
} as const;

/** Until the server has spoken, the document is being checked. */
export function statusText(status?: Pick<Status, "verdict" | "schemas">): string {
  const { verdict, schemas } = status ?? { verdict: "checking", schemas: [] };
  const [icon, words] = WORDS[verdict];
  const names = schemas.map((name) => name.replace(/^.*[/\\]/, "")).join(", ") || "teilint";
  // In a file's name, $(…) must not become an icon.
  return `$(${icon}) ${names.replaceAll("$(", "\\$(")}: ${words}`;
}
