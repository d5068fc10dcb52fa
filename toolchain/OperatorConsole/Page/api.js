// Talks to the console, with the token that came in the page's address.

const TOKEN_KEY = "token";
const POLL_PATIENCE_MS = 5000;
const UNAUTHORISED = 401;

/** The console has answered, and has said no. Any other error means that it has not answered. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.lacksToken = status === UNAUTHORISED;
  }
}

/** Moves the token out of the address bar and the tab's history. A fragment is never sent, nor put in a referrer. */
export function takeToken() {
  const token = new URLSearchParams(location.hash.slice(1)).get(TOKEN_KEY);
  if (token === null) return;
  sessionStorage.setItem(TOKEN_KEY, token);
  history.replaceState(null, "", location.pathname);
}

async function request(path, options) {
  const token = encodeURIComponent(sessionStorage.getItem(TOKEN_KEY) ?? "");
  const headers = { ...options.headers, Authorization: `Bearer ${token}` };
  const response = await fetch(`api/${path}`, { ...options, headers });
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response;
}

export async function get(path) {
  const response = await request(path, { signal: AbortSignal.timeout(POLL_PATIENCE_MS) });
  return response.json();
}

export async function post(path, body, signal) {
  const headers = { "Content-Type": "application/json" };
  const response = await request(path, { method: "POST", headers, body: JSON.stringify(body), signal });
  return response.json();
}

/** A plain link could not carry the token. */
export async function save(path) {
  const response = await request(path, {});
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = path;
  link.click();
  URL.revokeObjectURL(link.href);
}

export const causeOf = (error) => (error instanceof Refusal ? error.message : "The console does not answer.");
