// Draws one scheme's matrix.

import { cellAmong, heldBy, paintCells } from "./pixels.js";

/** @import { Axis } from "./axis.js" */
/** @import { Matrix } from "./data.js" */
/** @import { View } from "./view.js" */

// Each axis has a band for its blocks, and inside that room for names.
const band = 17;
const lineHeight = 12;

export class Plot {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Matrix} matrix
   * @param {View} view
   */
  constructor(canvas, matrix, view) {
    const context = canvas.getContext("2d");
    if (!context) throw new Error("this browser cannot draw on a canvas");
    this.canvas = canvas;
    this.context = context;
    this.matrix = matrix;
    this.view = view;
    const longest = view.axes.flatMap((axis) => axis.vars).reduce((most, variable) => Math.max(most, view.names[variable].length), 0);
    this.margin = band + Math.min(Math.max(7 * longest + 10, 52), 94);
  }

  /** @returns {number} */
  get width() {
    return Math.max(this.canvas.clientWidth - this.margin, 1);
  }

  /** @returns {number} */
  get height() {
    return Math.max(this.canvas.clientHeight - this.margin, 1);
  }

  /**
   * @param {MouseEvent} event
   * @returns {{x: number, y: number, isInside: boolean}} the centre of its pixel, as places in the windows of the axes
   */
  locate(event) {
    const box = this.canvas.getBoundingClientRect();
    const x = (Math.floor(event.clientX) + 0.5 - Math.round(box.left) - this.margin) / this.width;
    const y = (Math.floor(event.clientY) + 0.5 - Math.round(box.top) - this.margin) / this.height;
    return { x, y, isInside: Math.min(x, y) >= 0 && Math.max(x, y) < 1 };
  }

  /**
   * @param {MouseEvent} event
   * @returns {[number, number]} the positions of the row and the column that it points at
   */
  cellAt(event) {
    const { view, width, height } = this;
    const { x, y } = this.locate(event);
    return cellAmong(view, this.matrix, heldBy(view.rows, Math.floor(y * height), height), heldBy(view.columns, Math.floor(x * width), width));
  }

  draw() {
    const { canvas, context, view } = this;
    const scale = devicePixelRatio;
    canvas.width = Math.round(canvas.clientWidth * scale);
    canvas.height = Math.round(canvas.clientHeight * scale);
    const corner = Math.round(this.margin * scale);
    const image = new ImageData(Math.max(canvas.width - corner, 1), Math.max(canvas.height - corner, 1));
    paintCells(image, view, this.matrix, { inward: channels("inward"), outward: channels("outward"), both: channels("both"), none: channels("none") });
    context.putImageData(image, corner, corner);
    context.font = "11px system-ui, sans-serif";
    context.textBaseline = "middle";
    // The columns are drawn as the rows are, but rotated by a quarter turn.
    context.setTransform(scale, 0, 0, scale, 0, 0);
    this.drawAxis(view.rows, this.height, this.width, false);
    context.setTransform(0, scale, scale, 0, 0, 0);
    this.drawAxis(view.columns, this.width, this.height, true);
    context.setTransform(scale, 0, 0, scale, 0, 0);
    if (view.chosen.length === 2) this.frameChoice();
  }

  /** Frames the chosen cell in two colours, of which one stands out against any cell. */
  frameChoice() {
    const { context, margin, width, height, view: { rows, columns } } = this;
    const [left, top] = [margin + width * columns.place(columns.chosen), margin + height * rows.place(rows.chosen)];
    const [right, bottom] = [margin + width * columns.place(columns.chosen + 1), margin + height * rows.place(rows.chosen + 1)];
    if (Math.min(right, bottom) <= margin || left >= margin + width || top >= margin + height) return;
    const [x, y] = [Math.max(left, margin) - 3, Math.max(top, margin) - 3];
    context.roundRect(x, y, Math.min(right + 3, margin + width - 2) - x, Math.min(bottom + 3, margin + height - 2) - y, 3);
    context.lineWidth = 4;
    context.strokeStyle = themed("text");
    context.stroke();
    context.lineWidth = 2;
    context.strokeStyle = themed("chosen");
    context.stroke();
  }

  /**
   * @param {Axis} axis
   * @param {number} length along the axis
   * @param {number} breadth of the matrix
   * @param {boolean} isMirrored
   */
  drawAxis(axis, length, breadth, isMirrored) {
    const { context, margin } = this;
    /** @type {(position: number) => number} */
    const pixel = (position) => margin + length * Math.min(Math.max(axis.place(position), 0), 1);
    /** @type {(colour: string, x: number, y: number, width: number, height: number) => void} */
    const fill = (colour, x, y, width, height) => {
      context.fillStyle = themed(colour);
      context.fillRect(x, y, width, height);
    };
    /** @type {(text: string, x: number, y: number, isAlong: boolean) => void} */
    const write = (text, x, y, isAlong) => {
      context.save();
      context.translate(x, y);
      if (isAlong) context.rotate(isMirrored ? Math.PI / 2 : -Math.PI / 2);
      if (isMirrored) context.scale(isAlong ? 1 : -1, isAlong ? -1 : 1);
      context.textAlign = isAlong ? "center" : isMirrored ? "left" : "right";
      context.fillStyle = themed("text");
      context.fillText(text, 0, 0);
      context.restore();
    };

    axis.blocks.forEach(({ block, start, end }, index) => {
      const [top, size] = [pixel(start), pixel(end) - pixel(start)];
      if (size <= 0) return;
      fill(index % 2 ? "odd-block" : "even-block", 0, top, band, size);
      const label = [`${axis.symbol} block ${block}`, `${axis.symbol}${block}`].find((text) => context.measureText(text).width + 4 < size);
      if (label) write(label, band / 2 + 1, top + size / 2, true);
    });

    const [first, last] = [axis.positionAt(0), axis.positionAt(1)];
    if (axis.chosen >= first && axis.chosen <= last) {
      const [top, bottom] = [pixel(axis.chosen), pixel(axis.chosen + 1)];
      fill("chosen", band, top, margin - band, Math.max(bottom - top, 1));
      // The lines lie outside the cell, which may be thinner than they are.
      for (const edge of [Math.floor(top) - 1, Math.ceil(bottom)]) fill("text", margin, edge, breadth, 1);
    }

    /** @type {(index: number) => number} */
    const classSize = (index) => pixel(axis.starts[index + 1]) - pixel(axis.starts[index]);
    let free = margin - lineHeight / 2;
    for (let position = first; position <= last; position++) {
      const index = axis.classOf[position];
      const [top, size] = [pixel(position), pixel(position + 1) - pixel(position)];
      const startsClass = axis.starts[index] === position;
      // A line must not hide the cells on either side of it.
      if (top > margin && (startsClass ? Math.min(classSize(index - 1), classSize(index)) : size) >= 6) {
        fill(startsClass ? "class-line" : "cell-line", margin, Math.round(top), breadth, 1);
      }
      // Where names do not all fit, some serve as a scale.
      if (size > 0 && top + size / 2 - lineHeight / 2 >= free && top + size / 2 + lineHeight / 2 <= margin + length + 1) {
        write(shorten(context, this.view.names[axis.vars[position]], margin - band - 9), margin - 6, top + size / 2, false);
        fill("edge", margin - 4, top + size / 2 - 0.5, 4, 1);
        free = top + size / 2 + (length * axis.widthAt(position) >= lineHeight * axis.span ? lineHeight / 2 - 1 : 2 * lineHeight);
      }
    }
  }
}

/**
 * @param {string} name
 * @returns {string} that colour of page.css, in the present theme
 */
function themed(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/**
 * @param {string} name of a colour that page.css spells as #rrggbb
 * @returns {number[]}
 */
function channels(name) {
  return [1, 3, 5].map((at) => parseInt(themed(name).slice(at, at + 2), 16));
}

/**
 * Keeps the end of a name, as that is where names of one kind differ.
 * @param {CanvasRenderingContext2D} context
 * @param {string} name
 * @param {number} room
 * @returns {string}
 */
function shorten(context, name, room) {
  const kept = [...name].slice(-20);
  let text = name;
  for (; kept.length > 1 && context.measureText(text).width > room; text = "…" + kept.join("")) kept.shift();
  return text;
}
