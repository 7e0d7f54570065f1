import { Axis } from "./axis.js";

/** @import { Data, Matrix } from "./data.js" */

/** What all the matrices share: the window on each axis, and the chosen variables. */
export class View {
  /** @param {Data} data */
  constructor(data) {
    this.names = data.contents.names;
    this.rows = new Axis(data.contents.rows, "∀", data.contents.depths.length);
    this.columns = new Axis(data.contents.columns, "∃", data.contents.depths.length);
    this.axes = [this.rows, this.columns];
    /** In the order of their numbers. */
    this.variables = [...this.names.keys()].filter((variable) => this.axisOf(variable));
    /** @type {Map<string, number> | undefined} made for the first name that is looked up */
    this.byName = undefined;
    let column = 0;
    /** By class of rows, the first class of columns that is set after it. */
    this.firstLaterColumn = this.rows.classes.map(({ block }) => {
      while (column < this.columns.classes.length && this.columns.classes[column].block < block) column++;
      return column;
    });
  }

  /**
   * @param {string} name
   * @returns {number | undefined}
   */
  named(name) {
    this.byName ??= new Map(this.variables.map((variable) => [this.names[variable], variable]));
    return this.byName.get(name);
  }

  /** @returns {number[]} none, one, or a pair */
  get chosen() {
    return this.axes.filter((axis) => axis.chosen >= 0).map((axis) => axis.vars[axis.chosen]);
  }

  /**
   * Replaces the choice, and comes close to it. A single variable is shown with all of the other player's.
   * @param {number[]} variables at most one of each player
   */
  choose(variables) {
    for (const axis of this.axes) {
      const own = variables.find((variable) => this.axisOf(variable) === axis);
      axis.chosen = -1;
      if (own === undefined) axis.show(0, 1);
      else axis.goTo(axis.positionOf[own]);
    }
  }

  /**
   * @param {number} variable
   * @returns {Axis | undefined} none for a gate
   */
  axisOf(variable) {
    return this.axes.find((axis) => axis.positionOf[variable] >= 0);
  }

  /**
   * @param {Axis} axis
   * @param {number} position
   * @returns {string}
   */
  describe(axis, position) {
    const { block, vars } = axis.classAt(position);
    const others = vars.length > 1 ? `, class of ${vars.length.toLocaleString("en")}` : "";
    return `${axis.symbol} ${this.names[axis.vars[position]]} (block ${block}${others})`;
  }

  /**
   * @param {Matrix} matrix
   * @param {number} row a position
   * @param {number} column a position
   * @returns {{outer: number, inner: number, holds: boolean, text: string}}
   */
  pair(matrix, row, column) {
    const [outer, inner] = this.rows.classAt(row).block < this.columns.classAt(column).block
      ? [this.rows.vars[row], this.columns.vars[column]]
      : [this.columns.vars[column], this.rows.vars[row]];
    const holds = matrix.at(this.rows.classOf[row], this.columns.classOf[column]) === 1;
    return { outer, inner, holds, text: `${this.names[inner]} ${holds ? "depends" : "does not depend"} on ${this.names[outer]}` };
  }

  /**
   * @param {Matrix} matrix
   * @param {Axis} axis
   * @returns {{earlier: number[], later: number[]}} those in a pair with the axis' chosen variable, by block
   */
  partners(matrix, axis) {
    const own = axis.classOf[axis.chosen];
    const opposite = axis === this.rows ? this.columns : this.rows;
    /** @type {(variable: number) => number} */
    const blockOf = (variable) => opposite.classAt(opposite.positionOf[variable]).block;
    const all = opposite.classes
      .flatMap((other, index) => ((axis === this.rows ? matrix.at(own, index) : matrix.at(index, own)) ? other.vars : []))
      .sort((a, b) => blockOf(a) - blockOf(b) || a - b);
    const earlier = all.filter((variable) => blockOf(variable) < axis.classes[own].block);
    return { earlier, later: all.slice(earlier.length) };
  }
}
