// Requests that the page makes by itself.

export class Unanswered extends Error {}

const REASONS = {
  lapsed: "Your sign-in has lapsed. Save, and you will be asked to sign in. Nothing is lost.",
  gone: "This can no longer be edited: it has been published or removed.",
  down: "Gazettal is not answering. Keep this page open, and nothing is lost.",
};

// The cookie, unlike the form's own token, is still good after signing in from another tab.
const token = () => /(?:^|; )csrftoken=([^;]*)/.exec(document.cookie)?.[1] ?? "";

export async function request(url, query = {}, body = undefined) {
  const options = { method: body ? "POST" : "GET", body, redirect: "manual" };
  const headers = { "X-Background": "1", "X-CSRFToken": token() };
  const response = await fetch(`${url}?${new URLSearchParams(query)}`, { ...options, headers }).catch(() => null);
  if (response?.ok) return response.json();
  if (response?.type === "opaqueredirect") throw new Unanswered(REASONS.lapsed);
  throw new Unanswered([404, 409].includes(response?.status) ? REASONS.gone : REASONS.down);
}

export function typedIn(form) {
  const entries = [...new FormData(form)].filter(([name, value]) => typeof value === "string" && name !== "csrfmiddlewaretoken");
  const body = new FormData();
  for (const [name, value] of entries) body.append(name, value);
  return body;
}
