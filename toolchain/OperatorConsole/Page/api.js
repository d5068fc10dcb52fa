// Talks to the console, with the token that came in the page's address.

const TOKEN_KEY = "token";
const POLL_PATIENCE_MS = 5000;
const UNAUTHORISED = 401;
const FIRST_SERVER_FAULT = 500;

/** The console has answered, and has said no. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.lacksToken = status === UNAUTHORISED;
    this.isFault = status >= FIRST_SERVER_FAULT;
  }
}

/** No whole answer has come. */
export class Silence extends Error {
  constructor() {
    super("The console does not answer. See that fsw console is running.");
  }
}

function throwSilence() {
  throw new Silence();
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
  const response = await fetch(`api/${path}`, { ...options, headers }).catch(throwSilence);
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response;
}

export async function get(path) {
  const response = await request(path, { signal: AbortSignal.timeout(POLL_PATIENCE_MS) });
  return response.json().catch(throwSilence);
}

export async function post(path, body, signal) {
  const headers = { "Content-Type": "application/json" };
  const response = await request(path, { method: "POST", headers, body: JSON.stringify(body), signal });
  return response.json().catch(throwSilence);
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
