// The one way in which the pages make elements. Strings become text, never markup.

export const byId = (id) => document.getElementById(id);

/** `h("a.more", {href}, "text")`. Children that are null or false are left out. */
export function h(tagAndClasses, ...content) {
  const [tag, ...classes] = tagAndClasses.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const item of content.flat()) {
    if (item instanceof Node || typeof item === "string") {
      element.append(item);
    } else if (item) {
      for (const [name, value] of Object.entries(item)) {
        if (typeof value === "function") element.addEventListener(name, value);
        else if (value !== null && value !== undefined) element.setAttribute(name, value);
      }
    }
  }
  return element;
}

export const button = (label, click, classes = "") => h(`button${classes}`, { type: "button", click }, label);

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

const SIGNS = { good: "✓", error: "✕", warning: "!", info: "i", unknown: "?", busy: "…" };

/** Colour never stands alone: each tone has a sign too. */
export const sign = (tone) => h(`span.sign.${tone}`, { "aria-hidden": "true" }, SIGNS[tone]);

export const banner = (tone, headline, ...rest) =>
  h(`div.banner.${tone}`, sign(tone), h("div.words", h("h2", headline), ...rest));

export const toneOf = (valid) => (valid ? "good" : valid === false ? "error" : "unknown");

export function download(content, name) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
