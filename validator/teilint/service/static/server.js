// Requests to the service. Addresses are relative, so that a proxy may serve it under any path.

export class Refusal extends Error {
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

export async function ask(address, options) {
  let response;
  try {
    response = await fetch(address, options);
  } catch {
    throw new Refusal({
      detail: "The server does not answer. It may have been stopped, or the file may be too large for it.",
    });
  }
  if (response.ok) return response;
  const detail =
    response.status === 413
      ? "The file is too large for this server."
      : `The server answered with error ${response.status}.`;
  throw new Refusal(await response.json().catch(() => ({ detail })));
}

export const askJson = async (address, options) => (await ask(address, options)).json();

/** An ODD is `{id}` if the server has it, and else `{file}`. Files travel as bytes, whatever their encoding. */
export function post(address, parameters, odd, documents = []) {
  const body = new FormData();
  for (const file of documents) body.append("document", file, file.name);
  if (odd.file && !odd.id) body.append(odd.isSchema ? "schema" : "odd", odd.file, odd.file.name);
  const query = new URLSearchParams(odd.id ? { ...parameters, odd: odd.id } : parameters);
  return ask(`${address}?${query}`, { method: "POST", body: body.keys().next().done ? null : body });
}

export const addressOf = (id) => `odds/${encodeURIComponent(id)}`;

/** Element names to their reference pages. Findings are useful without, so a failure gives none. */
export async function referenceLinks(id) {
  const pages = id ? await askJson(`${addressOf(id)}/elements`).catch(() => ({})) : {};
  return new Map(Object.entries(pages).map(([name, page]) => [name, `${addressOf(id)}/reference/${page}`]));
}
