// Explains the link or the gap that the operator has chosen.
import { post } from "./api.js";
import { byId, element } from "./dom.js";
import { clock, withShortTimes } from "./format.js";

export class Why {
  // A new question ends the one before, and the console's work on it.
  #asking = null;

  constructor(cleared) {
    byId("why-close").addEventListener("click", () => {
      this.#asking?.abort();
      byId("why").replaceChildren();
      byId("why-close").hidden = true;
      byId("timeline").focus();
      cleared();
    });
  }

  /** The lines say what has been chosen, and are shown at once. */
  explain({ row, timeS }, [title, ...facts]) {
    const answer = element("div", "answer");
    const details = element("div", "muted", ...facts.map((fact) => element("p", "", fact)));
    byId("why").replaceChildren(element("h3", "", title), details, answer);
    byId("why-close").hidden = false;
    this.#ask(answer, { node: row.id, terminal: row.terminal, time: timeS, force: false });
  }

  async #ask(answer, question) {
    this.#asking?.abort();
    this.#asking = new AbortController();
    const { signal } = this.#asking;
    answer.querySelector("button")?.remove();
    answer.append(element("p", "muted", "Working it out…"));
    try {
      this.#show(answer, question, await post("explain", question, signal));
    } catch (error) {
      if (!signal.aborted) answer.lastChild.replaceWith(element("p", "bad", error.message));
    }
  }

  #show(answer, question, { causes, notes, canForce, forcing }) {
    const texts = (tag, lines) => lines.map((line) => element(tag, "", withShortTimes(line, question.time)));
    answer.replaceChildren(...texts("p", notes));
    const moment = element("p", "", `At ${clock(question.time)}:`);
    if (causes.length > 0) answer.prepend(moment, element("ul", "", ...texts("li", causes)));
    if (canForce) answer.append(this.#forceButton(answer, question));
    if (forcing.length === 0) return;

    const heading = element("h3", "", "The cost of forcing it");
    answer.append(heading, ...texts("p", forcing));
    heading.scrollIntoView({ block: "start" });
  }

  #forceButton(answer, question) {
    const button = element("button", "", "What would forcing it cost?");
    button.addEventListener("click", () => {
      answer.closest(".body").focus();
      this.#ask(answer, { ...question, force: true });
    });
    return button;
  }
}
