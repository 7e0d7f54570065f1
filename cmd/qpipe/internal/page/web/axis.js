/** @import { Class } from "./data.js" */

/**
 * One player's variables in a line, by block and then by class. A position counts
 * variables. A share runs from 0 to 1 over the whole line, and the window shows a
 * stretch of it.
 */
export class Axis {
  /**
   * @param {Class[]} classes
   * @param {string} symbol
   * @param {number} variables how many the formula has
   */
  constructor(classes, symbol, variables) {
    this.classes = classes;
    this.symbol = symbol;
    this.vars = classes.flatMap((each) => each.vars);
    this.positionOf = new Int32Array(variables).fill(-1);
    this.vars.forEach((variable, position) => (this.positionOf[variable] = position));
    /** By position. */
    this.classOf = classes.flatMap((each, index) => each.vars.map(() => index));
    /** Where each class starts, and the last one ends. */
    this.starts = [0];
    /** @type {{block: number, start: number, end: number}[]} */
    this.blocks = [];
    classes.forEach((each, index) => {
      const start = this.starts[index];
      if (this.blocks.at(-1)?.block !== each.block) this.blocks.push({ block: each.block, start, end: start });
      this.blocks[this.blocks.length - 1].end += each.vars.length;
      this.starts.push(start + each.vars.length);
    });
    this.byClass = false;
    this.from = 0;
    this.span = 1;
    /** The position of the chosen variable, or -1. */
    this.chosen = -1;
  }

  /**
   * @param {number} position
   * @returns {Class}
   */
  classAt(position) {
    return this.classes[this.classOf[position]];
  }

  /**
   * @param {number} position
   * @returns {number} the share of the line before it
   */
  shareAt(position) {
    if (!this.byClass || position >= this.vars.length) return position / this.vars.length;
    const index = this.classOf[position];
    return (index + (position - this.starts[index]) / this.classes[index].vars.length) / this.classes.length;
  }

  /**
   * @param {number} position
   * @returns {number} where it starts: 0 and 1 are the window's edges
   */
  place(position) {
    return (this.shareAt(position) - this.from) / this.span;
  }

  /**
   * @param {number} position
   * @returns {number} the place of its middle
   */
  centre(position) {
    return (this.place(position) + this.place(position + 1)) / 2;
  }

  /**
   * @param {number} place
   * @returns {number} the position that covers it
   */
  positionAt(place) {
    const share = Math.min(Math.max(this.from + place * this.span, 0), 1 - 1e-12);
    if (!this.byClass) return Math.floor(share * this.vars.length);
    const scaled = share * this.classes.length;
    const index = Math.floor(scaled);
    return this.starts[index] + Math.floor((scaled - index) * this.classes[index].vars.length);
  }

  /**
   * @param {number} from
   * @param {number} span
   */
  show(from, span) {
    this.span = Math.min(span, 1);
    this.from = Math.min(Math.max(from, 0), 1 - this.span);
  }

  /**
   * @param {number} factor above 1 to come closer
   * @param {number} place what stays where it is
   */
  zoom(factor, place) {
    const fewestShown = 4;
    const span = Math.min(Math.max(this.span / factor, Math.min(fewestShown * this.widthAt(this.positionAt(place)), this.span)), 1);
    this.show(this.from + place * (this.span - span), span);
  }

  /**
   * @param {number} position
   * @returns {number} its share of the line
   */
  widthAt(position) {
    return this.shareAt(position + 1) - this.shareAt(position);
  }

  /**
   * Chooses a variable, and comes close enough to read its name.
   * @param {number} position
   */
  goTo(position) {
    const readable = 14;
    const span = Math.min(this.span, readable * this.widthAt(position));
    this.chosen = position;
    this.show(this.shareAt(position) + (this.widthAt(position) - span) / 2, span);
  }

  /**
   * Moves the choice, and the window if that would lose sight of it.
   * @param {number} offset
   */
  step(offset) {
    this.chosen = this.chosen < 0 ? this.positionAt(0) : Math.min(Math.max(this.chosen + offset, 0), this.vars.length - 1);
    const beyond = Math.min(this.place(this.chosen), 0) + Math.max(this.place(this.chosen + 1) - 1, 0);
    this.show(this.from + beyond * this.span, this.span);
  }
}
