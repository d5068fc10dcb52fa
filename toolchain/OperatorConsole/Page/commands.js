// The dialog that sends a command. The console words the confirmation, and then sends just what it has worded.
import { post, Refusal } from "./api.js";
import { byId, setText, words } from "./dom.js";
import { dateAndClock, HOUR_S } from "./format.js";
import { TONE_OF_OUTCOME } from "./log.js";

const ALL_TERMINALS = "255";
const KINDS = {
  outage: { title: "Announce an outage" },
  inhibit: { title: "Inhibit a terminal, or free it", settings: ["Inhibit it", "Free it again"] },
  safe: { title: "Set safe mode, or end it", settings: ["Enter safe mode", "Leave safe mode"] },
};
const WORDS_OF_OUTCOME = {
  pending: "Sent. Waiting for the node's answer…",
  completed: "Completed.",
  refused: "Refused:",
  unknown: "The outcome is unknown, so read the node's state before you send it again:",
};

const form = byId("command-form");
const fields = form.elements;
const dialog = byId("command-dialog");
const buttons = document.querySelectorAll("[data-command]");

function fill(select, options, wanted) {
  select.replaceChildren(...options.map(([value, text]) => new Option(text, value)));
  if (options.some(([value]) => value === wanted)) select.value = wanted;
}

const optionOf = (node) => [node.id, node.name === node.id ? node.id : `${node.name} (${node.id})`];

function showOutcome(outcome, cause) {
  byId("confirm-outcome").className = TONE_OF_OUTCOME[outcome];
  setText(byId("confirm-outcome"), [WORDS_OF_OUTCOME[outcome], cause].filter(Boolean).join(" "));
}

export class CommandDialog {
  #status = null;
  #kind = null;
  #ticket = null;
  #sentNumber = null;

  /** The timeline's selection, if it has one, fills in the node and the terminal. */
  constructor(selection) {
    for (const button of buttons) {
      button.addEventListener("click", () => this.#open(button.dataset.command, selection()));
    }
    for (const button of dialog.querySelectorAll("[data-close]")) {
      button.addEventListener("click", () => dialog.close());
    }
    fields.node.addEventListener("change", () => this.#followNode());
    fields.terminal.addEventListener("change", () => this.#followTerminal());
    form.addEventListener("submit", (event) => this.#review(event));
    byId("confirm-back").addEventListener("click", () => this.#showForm());

    // The second half of a double click on Review must not land on Send.
    byId("confirm-send").addEventListener("click", (event) => event.detail <= 1 && this.#send());
  }

  /** Null while the console does not answer. */
  update(status) {
    this.#status = status ?? this.#status;
    for (const button of [...buttons, byId("confirm-send")]) button.disabled = status === null;
  }

  followOutcome(history) {
    const sent = history.find(({ number }) => number === this.#sentNumber);
    if (sent) showOutcome(sent.outcome, sent.cause);
  }

  // A node that the plan has and the fleet file lacks can be announced out, and takes no command.
  get #nodes() {
    const { nodes, otherNodes } = this.#status;
    return this.#kind === "outage" ? [...nodes, ...otherNodes] : nodes;
  }

  get #node() {
    return this.#nodes.find((node) => node.id === fields.node.value);
  }

  #open(kind, selection) {
    this.#kind = kind;
    for (const label of form.querySelectorAll("[data-for]")) label.hidden = !label.dataset.for.includes(kind);
    fill(fields.node, this.#nodes.map(optionOf), selection?.row.id);
    fields.start.value = "now";
    fields.end.value = dateAndClock(this.#status.now + HOUR_S);
    this.#followNode(String(selection?.row.terminal));
    dialog.showModal();
    this.#showForm();
  }

  #followNode(wantedTerminal) {
    const terminals = Array.from({ length: this.#node.terminalCount }, (_, index) => [String(index), `T${index}`]);
    if (this.#kind === "outage") terminals.unshift([ALL_TERMINALS, "All: the whole node"]);
    fill(fields.terminal, terminals, wantedTerminal);
    fill(fields.to, this.#status.nodes.map(optionOf), this.#bestToTell().id);
    this.#followTerminal();
  }

  /** The action that is offered first is the one that would change something. */
  #followTerminal() {
    const settings = KINDS[this.#kind].settings;
    if (!settings) return;
    const terminal = this.#node.terminals.find(({ index }) => String(index) === fields.terminal.value);
    const isSet = this.#kind === "safe" ? this.#node.safeMode : terminal?.inhibited;
    fill(fields.setting, [["yes", settings[0]], ["no", settings[1]]], isSet ? "no" : "yes");
  }

  /** Any node that flies the plan passes an outage on. The nearest does so soonest. */
  #bestToTell() {
    const isAble = (node) => !node.isStale && node.plan !== null && node.marks.length === 0 && node.terminalCount > 0;
    const isOut = (node) => node.id === fields.node.value;
    const order = (a, b) => isAble(b) - isAble(a) || a.lightTimeS - b.lightTimeS || isOut(b) - isOut(a);
    return [...this.#status.nodes].sort(order)[0];
  }

  #showForm() {
    this.#ticket = null;
    this.#sentNumber = null;
    byId("command-title").textContent = KINDS[this.#kind].title;
    byId("command-refusal").textContent = "";
    byId("confirmation").hidden = true;
    form.hidden = false;
    fields.node.focus();
  }

  async #review(event) {
    event.preventDefault();
    try {
      this.#showConfirmation(await post("review", { kind: this.#kind, ...Object.fromEntries(new FormData(form)) }));
    } catch (error) {
      byId("command-refusal").textContent = error.message;
    }
  }

  #showConfirmation({ ticket, effect, to, command, warning }) {
    this.#ticket = ticket;
    byId("command-title").textContent = "Send this command?";
    byId("confirm-effect").textContent = effect;
    byId("confirm-to").textContent = to;
    byId("confirm-command").replaceChildren(...words(command));
    byId("confirm-warning").textContent = warning ?? "";
    byId("confirm-outcome").textContent = "";
    this.#offerToSend(true);
    form.hidden = true;
    byId("confirmation").hidden = false;

    // A second press of Enter must not send.
    byId("confirm-back").focus();
  }

  #offerToSend(isOffered) {
    byId("confirm-send").hidden = !isOffered;
    byId("confirm-back").hidden = !isOffered;
    byId("confirm-close").textContent = isOffered ? "Cancel" : "Close";
  }

  async #send() {
    const ticket = this.#ticket;
    this.#offerToSend(false);
    byId("command-title").textContent = KINDS[this.#kind].title;
    byId("confirm-close").focus();
    showOutcome("pending");
    try {
      const { number } = await post("send", { ticket });
      if (ticket === this.#ticket) this.#sentNumber = number;
    } catch (error) {
      const isRefused = error instanceof Refusal && !error.isFault;
      if (ticket === this.#ticket) showOutcome(isRefused ? "refused" : "unknown", error.message);
    }
  }
}
