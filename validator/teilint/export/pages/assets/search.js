// Searches the rows of search-index.js: name, what it is, description, address.
(() => {
  "use strict";
  const MOST = 40;
  const box = /** @type {HTMLElement} */ (document.getElementById("search"));
  const input = /** @type {HTMLInputElement} */ (box.querySelector("input"));
  const list = /** @type {HTMLElement} */ (box.querySelector("ul"));
  /** @param {string} text */
  const folded = (text) =>
    text
      .normalize("NFD")
      .replace(/[\u0300-\u036f]/g, "")
      .toLowerCase();
  /** @param {string} text */
  const bare = (text) => folded(text).replace(/[<>@]/g, "").trim();
  /** @type {string[][]} */
  const index = Reflect.get(window, "teilintIndex");
  const rows = index.map(([name, kind, description, address]) => ({
    name,
    kind,
    description,
    address,
    key: bare(name),
    text: folded(`${name} ${kind} ${description}`),
  }));

  /** @typedef {(typeof rows)[number]} Row */

  /** @param {Row} row @param {string} wanted */
  function rank(row, wanted) {
    if (row.key === wanted || row.key.endsWith(`:${wanted}`)) return 0;
    if (row.key.startsWith(wanted)) return 1;
    if (row.key.includes(wanted)) return 2;
    return wanted.split(/[\s/]+/).every((word) => row.text.includes(word)) ? 3 : Infinity;
  }

  /** @param {string} tag @param {(Node | string)[]} content */
  function element(tag, ...content) {
    const made = document.createElement(tag);
    made.append(...content);
    return made;
  }

  /** @param {Row} row */
  function result(row) {
    const about = [row.kind, row.description].filter(Boolean).join(" · ");
    const link = element("a", element("code", row.name), element("small", about));
    link.setAttribute("href", row.address);
    return element("li", link);
  }

  function search() {
    const wanted = bare(input.value);
    const attributesOnly = input.value.includes("@");
    const found = rows
      .filter((row) => wanted && (!attributesOnly || row.name.startsWith("@")))
      .map((row) => ({ order: rank(row, wanted), row }))
      .filter(({ order }) => order < Infinity)
      .sort((a, b) => a.order - b.order);
    list.replaceChildren(...found.slice(0, MOST).map(({ row }) => result(row)));
    if (wanted && !found.length)
      list.append(element("li", element("span", "Nothing in this schema matches.")));
    if (found.length > MOST) list.append(element("li", element("small", `${found.length - MOST} more`)));
  }

  box.hidden = false;
  input.addEventListener("input", search);
  input.addEventListener("focus", search);
  box.addEventListener("keydown", (event) => {
    const stops = [input, ...list.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.findIndex((stop) => stop === document.activeElement) + step]?.focus();
    } else if (event.key === "Enter" && event.target === input) {
      stops[1]?.click();
    } else if (event.key === "Escape") {
      input.focus();
      list.replaceChildren();
    }
  });
  document.addEventListener("click", (event) => event.target === input || list.replaceChildren());
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && event.target !== input) {
      event.preventDefault();
      input.focus();
    }
  });
})();
