// Asks the server, and shows how far it has come.
import { clearErrors, showError } from "./form.js";

export const GONE = "The calculator does not answer. Is it still running in its terminal?";

// The server sends a line of JSON for each message. Aborting the request ends its job.
export async function* messages(path, words, signal) {
  try {
    const response = await fetch(`api/${path}?${words}`, { signal });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let part; !(part = await reader.read()).done;) {
      const lines = part.value.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop();
      for (const line of lines) if (!signal?.aborted) yield JSON.parse(line);
    }
    if (rest) yield JSON.parse(rest);
  } catch {
    if (!signal?.aborted) yield { error: GONE };
  }
}

// The requests of one form, of which only the latest counts.
export class Job {
  constructor(form, progress, status) {
    Object.assign(this, { form, progress, status });
    progress.querySelector("button").addEventListener("click", () => {
      this.cancel("Cancelled.");
      form.querySelector("button:not([type])").focus();
    });
  }

  cancel(why = "") {
    this.controller?.abort();
    this.progress.hidden = true;
    this.status.textContent = why;
  }

  async run(path, words, doing, onMessage) {
    this.cancel(`${doing[0].toUpperCase()}${doing.slice(1)}…`);
    clearErrors(this.form);
    const { signal } = this.controller = new AbortController();
    const [bar, started] = [this.progress.querySelector("progress"), Date.now()];
    bar.removeAttribute("value");
    for await (const message of messages(path, words, signal)) {
      doing = message.answer ? "drawing the field" : message.progress ?? doing;
      if (Date.now() - started > 400) {
        this.progress.hidden = false;
        this.status.textContent = `${Math.round((Date.now() - started) / 1000)} s: ${doing}`;
      }
      if ("done" in message) bar.value = message.done;
      if (message.error) showError(this.form, message, true);
      onMessage(message);
    }
    if (!signal.aborted) this.cancel();
  }
}
