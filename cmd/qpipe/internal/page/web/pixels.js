// Colours the cells of a matrix, of which a pixel can hold very many.

/** @import { Axis } from "./axis.js" */
/** @import { Matrix } from "./data.js" */
/** @import { View } from "./view.js" */

/**
 * The red, green and blue of each colour in the legend.
 * @typedef {{inward: number[], outward: number[], both: number[], none: number[]}} Palette
 */

/**
 * A stretch of pixels along an axis that all hold the classes from `first` up to `end`.
 * @typedef {{pixel: number, size: number, first: number, end: number}} Run
 */

/**
 * The positions on an axis that one pixel holds.
 * @typedef {{first: number, middle: number, last: number}} Held
 */

const bitsIn = Uint8Array.from({ length: 256 }, (_, byte) => byte.toString(2).replaceAll("0", "").length);

/**
 * A pixel counts all its cells, so that a lone pair or gap still shows. It takes the
 * colour of the pairs' directions, and is paler if it also holds gaps.
 * @param {ImageData} image
 * @param {View} view
 * @param {Matrix} matrix
 * @param {Palette} palette
 */
export function paintCells(image, view, matrix, palette) {
  const across = runsOf(view.columns, image.width);
  const line = 4 * image.width;
  for (const down of runsOf(view.rows, image.height)) {
    const { inward, outward } = countPairs(view, matrix, down, across);
    let at = down.pixel * line;
    across.forEach((run, i) => {
      const share = (inward[i] + outward[i]) / ((down.end - down.first) * (run.end - run.first));
      const tint = share === 0 || share === 1 ? share : 0.4 + 0.4 * share;
      const colour = outward[i] === 0 ? palette.inward : inward[i] === 0 ? palette.outward : palette.both;
      for (const end = at + 4 * run.size; at < end; at += 4) {
        for (let channel = 0; channel < 3; channel++) image.data[at + channel] = palette.none[channel] + tint * (colour[channel] - palette.none[channel]);
        image.data[at + 3] = 255;
      }
    });
    for (let copy = 1; copy < down.size; copy++) image.data.copyWithin((down.pixel + copy) * line, at - line, at);
  }
}

/**
 * A coloured pixel may hold many cells, so a pointer on it picks one that is a pair.
 * @param {View} view
 * @param {Matrix} matrix
 * @param {Held} down
 * @param {Held} across
 * @returns {[number, number]} the positions of a row and a column
 */
export function cellAmong({ rows, columns }, matrix, down, across) {
  if (matrix.at(rows.classOf[down.middle], columns.classOf[across.middle])) return [down.middle, across.middle];
  for (let row = down.first; row <= down.last; row = rows.starts[rows.classOf[row] + 1]) {
    for (let column = across.first; column <= across.last; column = columns.starts[columns.classOf[column] + 1]) {
      if (matrix.at(rows.classOf[row], columns.classOf[column])) return [row, column];
    }
  }
  return [down.middle, across.middle];
}

/**
 * A pixel holds the variable at its centre, and those whose centres lie in it.
 * @param {Axis} axis
 * @param {number} pixel
 * @param {number} pixels
 * @returns {Held}
 */
export function heldBy(axis, pixel, pixels) {
  /** @type {(place: number) => number} */
  const centresBefore = (place) => {
    const position = axis.positionAt(place);
    return axis.centre(position) < place ? position + 1 : position;
  };
  const middle = axis.positionAt((pixel + 0.5) / pixels);
  return { first: Math.min(middle, centresBefore(pixel / pixels)), middle, last: Math.max(middle, centresBefore((pixel + 1) / pixels) - 1) };
}

/**
 * @param {Axis} axis
 * @param {number} pixels
 * @returns {Run[]}
 */
function runsOf(axis, pixels) {
  /** @type {Run[]} */
  const runs = [];
  for (let pixel = 0; pixel < pixels; pixel++) {
    const held = heldBy(axis, pixel, pixels);
    const [first, end] = [axis.classOf[held.first], axis.classOf[held.last] + 1];
    const last = runs.at(-1);
    if (last?.first === first && last.end === end) last.size++;
    else runs.push({ pixel, size: 1, first, end });
  }
  return runs;
}

/**
 * @param {View} view
 * @param {Matrix} matrix
 * @param {Run} down
 * @param {Run[]} across
 * @returns {{inward: Uint32Array, outward: Uint32Array}} by run across, the cells with pairs of each direction
 */
function countPairs(view, { cells, rowBytes }, down, across) {
  const [inward, outward] = [new Uint32Array(across.length), new Uint32Array(across.length)];
  for (let row = down.first; row < down.end; row++) {
    const turn = view.firstLaterColumn[row];
    for (let i = 0; i < across.length; i++) {
      const { first, end } = across[i];
      if (first < turn) outward[i] += countBits(cells, row * rowBytes, first, Math.min(end, turn));
      if (end > turn) inward[i] += countBits(cells, row * rowBytes, Math.max(first, turn), end);
    }
  }
  return { inward, outward };
}

/**
 * @param {Uint8Array} bytes
 * @param {number} offset the byte of bit 0
 * @param {number} first
 * @param {number} end above first
 * @returns {number}
 */
function countBits(bytes, offset, first, end) {
  const last = offset + ((end - 1) >> 3);
  let at = offset + (first >> 3);
  let count = -bitsIn[bytes[at] & ((1 << (first & 7)) - 1)];
  for (; at < last; at++) count += bitsIn[bytes[at]];
  return count + bitsIn[bytes[last] & (255 >> (-end & 7))];
}
