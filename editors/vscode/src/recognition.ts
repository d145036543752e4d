/** Tells TEI from other XML by how a text begins. The text need not be well-formed. */

/** Only the server can tell whether an "unknown" text, which has no namespace, is a part of a TEI document. */
export type XmlKind = "tei" | "other" | "unknown";

const TEI_NAMESPACE = "http://www.tei-c.org/ns/1.0";
const WHOLE = /^(TEI|teiCorpus)(\.2)?$/;
// An external entity takes its namespace from the document that uses it.
const PART = /^(teiHeader|text|front|body|back|div[1-7]?|lg|sp|msDesc|list(Person|Place|Org|Bibl|Event))$/;
const QUOTED = `"[^"]*"|'[^']*'`;
const MARKUP = new RegExp(
  `<!--[^]*?(?:-->|$)|<\\?[^]*?(?:\\?>|$)|<![A-Za-z](?:${QUOTED}|[^"'<>\\[])*` +
    `|<(?:([^\\s<>/:!?]+):)?([^\\s<>/:!?]+)((?:${QUOTED}|[^<>"'])*)`,
  "g",
);

export function kindOf(fileName: string, text: string): XmlKind {
  if (/\.(odd|tei|mei)$/i.test(fileName)) {
    return "tei";
  }
  let namesSchema = false;
  for (const [markup, prefix, name, attributes = ""] of text.matchAll(MARKUP)) {
    if (name === undefined) {
      const isSchema = /^<\?(xml-model|oxygen)\s/.test(markup);
      if (isSchema && /\.odd["']/i.test(markup)) {
        return "tei";
      }
      namesSchema ||= isSchema;
      continue;
    }
    const namespace = declared(attributes, prefix === undefined ? "xmlns" : `xmlns:${prefix}`);
    if (namespace === TEI_NAMESPACE || WHOLE.test(name) || (!namespace && PART.test(name))) {
      return "tei";
    }
    return namespace || namesSchema ? "other" : "unknown";
  }
  return "unknown";
}

function declared(attributes: string, wanted: string): string | undefined {
  const all = [...attributes.matchAll(new RegExp(`\\s([^\\s=]+)\\s*=\\s*(${QUOTED})`, "g"))];
  return all.find(([, name]) => name === wanted)?.[2]?.slice(1, -1);
}
