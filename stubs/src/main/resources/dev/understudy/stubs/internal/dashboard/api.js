// Calls the admin API.

// Built without the page's user name and password, which fetch refuses in a URL.
const BASE = new URL('.', location.origin + location.pathname);
const READ_TIMEOUT = 15_000;

/** A failed call. Its status is 0 if there was no answer. */
export class ApiError extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** Gives the answer's text and headers. A body is JSON text, and is sent as it is. */
export async function send(method, path, body) {
  let response;
  let text;
  try {
    response = await fetch(new URL(path, BASE), {
      method,
      body,
      headers: body === undefined ? {} : { 'Content-Type': 'application/json' },
      signal: method === 'GET' ? AbortSignal.timeout(READ_TIMEOUT) : null,
    });
    text = await response.text();
  } catch {
    throw new ApiError('The server does not answer.', 0);
  }
  if (!response.ok) {
    throw new ApiError(reason(text) ?? `The server answered ${response.status}.`, response.status);
  }
  return { text, headers: response.headers };
}

export async function json(method, path, body) {
  return JSON.parse((await send(method, path, body)).text);
}

function reason(text) {
  try {
    const [error] = JSON.parse(text).errors;
    return error.detail ?? error.title;
  } catch {
    return null;
  }
}

/** Wraps an async function so that its runs never overlap. */
export function inTurn(task) {
  let last = Promise.resolve();
  return () => (last = last.then(task, task));
}
