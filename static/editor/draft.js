// Keeping the unsaved changes: on the server, and in the browser until the server has them.
import { post, tell } from "./dom.js";

const RETRY = 2000;
const PREFIX = "unsent ";

// Storage throws where the browser forbids it or is full. The server's copy then has to do.
function withStorage(use) {
  try {
    return use();
  } catch {
    return null;
  }
}
const ownKey = PREFIX + withStorage(() => (sessionStorage.tab ??= Math.random().toString(36).slice(2)));

/** What this tab, or one that crashed, typed into this version and could not send. */
export function unsentChanges({ grammar, version }) {
  return withStorage(() => {
    for (const key of [ownKey, ...Object.keys(localStorage)].filter((name) => name.startsWith(PREFIX))) {
      const kept = JSON.parse(localStorage.getItem(key));
      if (kept?.grammar !== grammar || kept.version !== version) continue;
      localStorage.removeItem(key);
      return kept.files;
    }
    return null;
  });
}

export class Draft {
  /** `standing` is what the server last said. `onKept` is given the one before it. */
  constructor(standing, changes, onKept) {
    Object.assign(this, { standing, changes, onKept, isBehind: false, sending: null, timer: null, hasFailed: false });
    this.isSafe = true;
    addEventListener("beforeunload", (event) => this.isSafe || event.preventDefault());
  }

  body() {
    const { grammar, version, draft, revision } = this.standing;
    return { grammar, version, draft, revision, files: this.changes() };
  }

  edited() {
    this.isBehind = true;
    this.isSafe = withStorage(() => localStorage.setItem(ownKey, JSON.stringify(this.body())) ?? true);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send());
  }

  /** Resolves to whether the server has all that has been typed. */
  send() {
    return (this.sending ??= this.catchUp().finally(() => (this.sending = null)));
  }

  async catchUp() {
    while (this.isBehind) {
      this.isBehind = false;
      const before = this.standing;
      try {
        this.standing = await post("/edit/draft", this.body());
      } catch (error) {
        this.isBehind = this.hasFailed = true;
        tell("error", `${error.message} ${this.isSafe ? "This browser keeps your changes." : "Keep this page open."}`);
        if (!error.status || error.status >= 500) this.timer = setTimeout(() => this.send(), RETRY);
        return false;
      }
      if (this.hasFailed) tell("");
      this.hasFailed = false;
      if (!this.isBehind) this.isSafe = withStorage(() => localStorage.removeItem(ownKey)) ?? true;
      this.onKept(before);
    }
    return true;
  }
}
