// Finds variables by name.

import { byId, element } from "./dom.js";

/** @import { View } from "./view.js" */

/**
 * @param {View} view
 * @param {string} text
 * @returns {number[]} variables: the one of that name, then those that start so, then the rest
 */
function findByName(view, text) {
  const wanted = text.toLowerCase();
  /** @type {number[][]} */
  const ranks = [[], [], [], []];
  for (const variable of view.variables) {
    const name = view.names[variable];
    const at = name.toLowerCase().indexOf(wanted);
    if (at >= 0) ranks[name === text ? 0 : name.length === text.length ? 1 : at === 0 ? 2 : 3].push(variable);
  }
  return ranks.flat();
}

/**
 * A text is a part of a name, which may follow a whole name and a comma or a space.
 * @param {View} view
 * @param {string} text
 * @returns {{before: number[], matches: number[], missing: string}} with what was not found, if nothing was
 */
function complete(view, text) {
  const [, name, rest] = text.match(/^(.*?)[\s,]+(.*)$/) ?? [];
  if (name === undefined || view.named(text) !== undefined) return { before: [], matches: findByName(view, text), missing: text };
  const first = view.named(name);
  if (first === undefined) return { before: [], matches: [], missing: name };
  const matches = findByName(view, rest).filter((variable) => view.axisOf(variable) !== view.axisOf(first) || view.names[variable] === rest);
  return { before: [first], matches, missing: rest };
}

/** The box, with the list of what it matches. The focus stays in the box. */
export class Search {
  /**
   * @param {View} view
   * @param {(variables: number[]) => void} choose
   */
  constructor(view, choose) {
    this.view = view;
    this.choose = choose;
    this.input = byId("search", HTMLInputElement);
    this.list = byId("matches", HTMLElement);
    /** @type {ReturnType<typeof complete>} */
    this.found = { before: [], matches: [], missing: "" };
    this.active = 0;
    this.input.oninput = this.input.onfocus = () => this.suggest();
    this.input.onblur = () => this.setOpen(false);
    this.input.onkeydown = (event) => this.press(event);
    this.list.onmousedown = (event) => event.preventDefault();
    this.list.onscroll = () => {
      if (this.list.scrollTop + 2 * this.list.clientHeight > this.list.scrollHeight) this.extend();
    };
  }

  /** @param {boolean} isOpen */
  setOpen(isOpen) {
    this.list.hidden = !isOpen;
    this.input.ariaExpanded = String(isOpen);
    if (!isOpen) this.input.removeAttribute("aria-activedescendant");
  }

  suggest() {
    const text = this.input.value.trim();
    this.setOpen(text !== "");
    if (text === "") return;
    this.found = complete(this.view, text);
    this.list.replaceChildren();
    if (this.found.matches.length === 0) {
      this.list.append(element("small", "", `No variable is named “${this.found.missing}”.`));
      return;
    }
    this.extend();
    this.activate(0);
  }

  /** The list grows as the user nears its end. */
  extend() {
    const shown = this.list.children.length;
    this.found.matches.slice(shown, shown + 50).forEach((variable, i) => {
      const axis = this.view.axisOf(variable) ?? this.view.rows;
      const where = `${axis.symbol} block ${axis.classAt(axis.positionOf[variable]).block}`;
      const option = element("div", "", element("span", "", this.view.names[variable]), element("small", "", where));
      option.id = `match-${shown + i}`;
      option.setAttribute("role", "option");
      option.onclick = () => this.accept(shown + i);
      this.list.append(option);
    });
  }

  /** @param {number} index */
  activate(index) {
    this.list.children[this.active]?.removeAttribute("aria-selected");
    this.active = Math.min(Math.max(index, 0), this.found.matches.length - 1);
    if (this.active >= this.list.children.length) this.extend();
    const option = this.list.children[this.active];
    option.setAttribute("aria-selected", "true");
    option.scrollIntoView({ block: "nearest" });
    this.input.setAttribute("aria-activedescendant", option.id);
  }

  /** @param {number} index */
  accept(index) {
    this.clear();
    this.choose([...this.found.before, this.found.matches[index]]);
  }

  clear() {
    this.input.value = "";
    this.setOpen(false);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (this.list.hidden || event.isComposing) return;
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 };
    const move = moves[event.key];
    const hasMatches = this.found.matches.length > 0;
    if (event.key === "Escape") this.clear();
    else if (hasMatches && event.key === "Enter") this.accept(this.active);
    else if (hasMatches && move) this.activate(this.active + move);
    else return;
    event.preventDefault();
  }
}
