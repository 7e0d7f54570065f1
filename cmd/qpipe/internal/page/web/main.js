// Builds a panel for each scheme, and ties the controls to the view.

import { addressOf, namesInAddress, writeAddress } from "./address.js";
import { unpack } from "./data.js";
import { button, byId, counted, element, percent } from "./dom.js";
import { PathFinder } from "./paths.js";
import { Plot } from "./plot.js";
import { hideTip, listenToPointer } from "./pointer.js";
import { showPartners, showPath } from "./reasons.js";
import { Search } from "./search.js";
import { View } from "./view.js";

/** @import { Axis } from "./axis.js" */
/** @import { Data, Matrix } from "./data.js" */

/** @type {Record<string, string>} */
const summaries = {
  trivial: "the prefix allows the pair",
  standard: "a chain of clauses links the pair",
  rrs: "resolution paths link both signs",
  tf: "tautology-free resolution paths",
  pure: "∀-pure resolution paths",
  learned: "the search needed the pair",
};

/** By the number of chosen variables. */
const hints = [
  "Click a cell, or find a variable, to see its pairs and the clauses behind them.",
  "Pick a partner below to see the clauses behind the pair.",
  "Escape clears the choice.",
];

/** @type {Record<string, [number, number] | undefined>} */
const moves = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

class Page {
  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.view = new View(data);
    /** @type {{plot: Plot, reasons: HTMLElement}[]} */
    this.panels = [];
    /** @type {PathFinder | undefined} made for the first pair that needs it */
    this.finder = undefined;
    this.isDrawPending = false;
  }

  open() {
    const { rows, columns } = this.view;
    const { isCircuit, meaning, clauses } = this.data.contents;
    byId("facts", HTMLElement).textContent = [
      `${counted(rows.vars.length, "universal variable")} in ${counted(rows.classes.length, "class", "classes")}`,
      `${counted(columns.vars.length, "existential variable")} in ${counted(columns.classes.length, "class", "classes")}`,
      counted(rows.blocks.length + columns.blocks.length, "block"),
      meaning ? "paths on the circuit's gates" : counted(clauses, isCircuit ? "Tseitin clause" : "clause"),
    ].join(" · ");
    if (rows.vars.length === 0 || columns.vars.length === 0) {
      byId("choice", HTMLElement).textContent = "There are no pairs: a pair needs a variable of each player.";
      for (const part of document.querySelectorAll("nav, footer")) part.remove();
      return;
    }
    for (const matrix of this.data.matrices) this.addPanel(matrix);
    this.listen();
    this.followAddress();
  }

  /** @param {Matrix} matrix */
  addPanel(matrix) {
    const allowed = this.view.rows.vars.length * this.view.columns.vars.length;
    const size = `${counted(matrix.pairs, "pair")}, ${percent(matrix.pairs / allowed)} of all possible pairs`;
    const canvas = element("canvas", "");
    canvas.tabIndex = 0;
    canvas.ariaLabel = `The matrix of ${matrix.name}`;
    const panel = { plot: new Plot(canvas, matrix, this.view), reasons: element("div", "reasons") };
    const heading = element("h2", "", matrix.name, " ", element("small", "", summaries[matrix.name]));
    byId("schemes", HTMLElement).append(element("section", "", element("div", "", heading, element("small", "size", size)), canvas, panel.reasons));
    this.panels.push(panel);
    listenToPointer(panel.plot, () => this.drawSoon(), () => this.announce());
    canvas.onkeydown = (event) => this.moveChoice(event);
    canvas.onkeyup = (event) => {
      if (event.key in moves && this.view.chosen.length > 0) this.record(false);
    };
    // A click on a link replaces the list that holds it, so the focus must move elsewhere.
    panel.reasons.onclick = (event) => {
      if (event.target instanceof HTMLAnchorElement) canvas.focus({ preventScroll: true });
    };
  }

  listen() {
    byId("zoom-in", HTMLButtonElement).onclick = () => this.zoom(2);
    byId("zoom-out", HTMLButtonElement).onclick = () => this.zoom(0.5);
    byId("zoom-all", HTMLButtonElement).onclick = () => this.goTo([]);
    const byClass = byId("by-class", HTMLInputElement);
    byClass.checked = false;
    byClass.onchange = () => {
      for (const axis of this.view.axes) axis.byClass = byClass.checked;
      this.zoom(0);
    };
    const search = new Search(this.view, (variables) => {
      // A single variable completes a pair, if it can. Otherwise the search starts afresh.
      const chosen = this.view.chosen;
      const completes = variables.length === 1 && chosen.length === 1 && this.view.axisOf(chosen[0]) !== this.view.axisOf(variables[0]);
      this.goTo(completes ? [...chosen, ...variables] : variables);
    });
    addEventListener("keydown", (event) => this.press(event, search));
    addEventListener("hashchange", () => this.followAddress());
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.drawSoon();
    // This also draws for the first time.
    new ResizeObserver(() => this.draw()).observe(this.panels[0].plot.canvas);
  }

  /**
   * @param {KeyboardEvent} event
   * @param {Search} search
   */
  press(event, search) {
    const isTyping = event.target === search.input && event.key !== "Escape";
    if (isTyping || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    /** @type {Record<string, (() => void) | undefined>} */
    const keys = {
      "+": () => this.zoom(2),
      "=": () => this.zoom(2),
      "-": () => this.zoom(0.5),
      "0": () => this.zoom(0),
      "/": () => search.input.focus(),
      Escape: () => this.drop(this.view.axes),
    };
    const act = keys[event.key];
    if (!act) return;
    event.preventDefault();
    act();
  }

  /** @param {KeyboardEvent} event */
  moveChoice(event) {
    const move = moves[event.key];
    if (!move || event.altKey || event.metaKey) return;
    event.preventDefault();
    this.view.axes.forEach((axis, i) => axis.step(move[i]));
    this.explain("");
    // Browsers refuse a flood of addresses, so a key that is held writes one when it is let go.
    if (!event.repeat) this.record(false);
  }

  /** @param {number} factor above 1 to come closer, and 0 to show everything */
  zoom(factor) {
    for (const axis of this.view.axes) {
      const centre = axis.chosen < 0 ? -1 : axis.centre(axis.chosen);
      axis.zoom(factor, centre >= 0 && centre <= 1 ? centre : 0.5);
    }
    this.drawSoon();
  }

  followAddress() {
    const names = namesInAddress();
    const unknown = names.filter((name) => this.view.named(name) === undefined);
    const notice = unknown.map((name) => `The address names “${name}”, which is no variable of these relations.`).join(" ");
    this.show(names.flatMap((name) => this.view.named(name) ?? []), notice);
  }

  /** @param {number[]} variables */
  goTo(variables) {
    this.show(variables, "");
    this.record(true);
  }

  /**
   * @param {number[]} variables of which the first of each player is chosen
   * @param {string} notice
   */
  show(variables, notice) {
    const view = this.view;
    view.choose(variables);
    const clashes = view.axes.map((axis) => variables.filter((variable) => view.axisOf(variable) === axis))
      .filter((own) => own.length > 1)
      .map((own) => `${own.map((variable) => view.names[variable]).join(" and ")} belong to the same player, so they form no pair.`);
    this.explain([notice, ...clashes].join(" ").trim());
  }

  /** @param {Axis[]} axes whose variables leave the choice */
  drop(axes) {
    for (const axis of axes) axis.chosen = -1;
    this.announce();
  }

  /** Follows a change of the choice that leaves the window where it is. */
  announce() {
    this.explain("");
    this.record(true);
  }

  /** @param {boolean} isNewEntry */
  record(isNewEntry) {
    writeAddress(addressOf(this.view, this.view.chosen), isNewEntry);
  }

  /** @param {string} notice */
  explain(notice) {
    const view = this.view;
    const chosen = view.axes.filter((axis) => axis.chosen >= 0);
    const chips = chosen.map((axis) => {
      const remove = button("", "×", () => this.drop([axis]));
      remove.ariaLabel = remove.title = `Drop ${view.names[axis.vars[axis.chosen]]} from the choice`;
      return element("span", "chip", view.describe(axis, axis.chosen), remove);
    });
    byId("choice", HTMLElement).replaceChildren(...chips, notice ? element("span", "notice", notice) : element("small", "", hints[chosen.length]));
    for (const { plot, reasons } of this.panels) {
      if (chosen.length === 2) reasons.replaceChildren(...this.reasonsIn(plot.matrix));
      else reasons.replaceChildren(...chosen.flatMap((axis) => showPartners(view, plot.matrix, axis)));
    }
    this.drawSoon();
  }

  /**
   * @param {Matrix} matrix
   * @returns {HTMLElement[]}
   */
  reasonsIn(matrix) {
    const view = this.view;
    const { outer, inner, holds, text } = view.pair(matrix, view.rows.chosen, view.columns.chosen);
    const verdict = element("p", holds ? "verdict" : "verdict independent", text);
    if (!holds || matrix.name === "trivial" || matrix.name === "learned") return [verdict];
    this.finder ??= new PathFinder(this.data, (variable) => !view.axisOf(variable));
    return [verdict, ...this.finder.why(matrix.name, outer, inner).map((steps) => showPath(this.data, steps))];
  }

  draw() {
    this.isDrawPending = false;
    for (const { plot } of this.panels) plot.draw();
  }

  drawSoon() {
    hideTip();
    if (!this.isDrawPending) requestAnimationFrame(() => this.draw());
    this.isDrawPending = true;
  }
}

try {
  new Page(await unpack(byId("data", HTMLScriptElement).text)).open();
  document.body.dataset.state = "ready";
} catch (error) {
  byId("facts", HTMLElement).textContent = `This page cannot be shown: ${error}`;
  document.body.dataset.state = "failed";
}
