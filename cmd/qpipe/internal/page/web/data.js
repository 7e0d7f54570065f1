// Reads the page's data, as page.go packs it. A literal is 2v, or 2v+1 if negated.

/** @typedef {{block: number, vars: number[]}} Class */

/**
 * @typedef {object} Contents
 * @property {number} version
 * @property {string} title
 * @property {boolean} isCircuit
 * @property {string[]} names by variable
 * @property {number[]} depths by variable; existential ones are odd
 * @property {number[]} outermost the first block in its own order, if it is existential
 * @property {number[] | null} meaning on gates, the circuit's literal for each variable
 * @property {Class[]} rows
 * @property {Class[]} columns
 * @property {{name: string, pairs: number}[]} schemes
 * @property {number} clauses
 * @property {number} literals
 */

/** A scheme, with a bit for each class of rows and of columns. */
export class Matrix {
  /**
   * @param {{name: string, pairs: number}} scheme
   * @param {Uint8Array} cells
   * @param {number} rowBytes
   */
  constructor(scheme, cells, rowBytes) {
    this.name = scheme.name;
    this.pairs = scheme.pairs;
    this.cells = cells;
    this.rowBytes = rowBytes;
  }

  /**
   * @param {number} row
   * @param {number} column
   * @returns {number} 1 if the classes form pairs, else 0
   */
  at(row, column) {
    return (this.cells[row * this.rowBytes + (column >> 3)] >> (column & 7)) & 1;
  }
}

export class Data {
  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    let at = 0;
    const number = () => {
      let value = 0;
      for (let scale = 1; ; scale *= 128) {
        value += (bytes[at] & 127) * scale;
        if (!(bytes[at++] & 128)) return value;
      }
    };
    const length = number();
    /** @type {Contents} */
    this.contents = JSON.parse(new TextDecoder().decode(bytes.subarray(at, at + length)));
    at += length;

    this.lits = new Uint32Array(this.contents.literals);
    this.starts = new Uint32Array(this.contents.clauses + 1);
    for (let id = 0, next = 0, literal = 0; id < this.contents.clauses; id++) {
      this.starts[id + 1] = next + number();
      for (; next < this.starts[id + 1]; next++) {
        const zigzag = number();
        literal += zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
        this.lits[next] = literal;
      }
    }

    const rowBytes = Math.ceil(this.contents.columns.length / 8);
    const size = rowBytes * this.contents.rows.length;
    this.matrices = this.contents.schemes.map((scheme, i) => new Matrix(scheme, bytes.subarray(at + i * size, at + (i + 1) * size), rowBytes));
  }

  /**
   * @param {number} id
   * @returns {Uint32Array}
   */
  clause(id) {
    return this.lits.subarray(this.starts[id], this.starts[id + 1]);
  }

  /**
   * @param {number} literal
   * @param {number} floor
   * @returns {boolean} whether it links clauses for a variable of that depth: it is existential, and deeper
   */
  isLink(literal, floor) {
    const depth = this.contents.depths[literal >> 1];
    return depth % 2 === 1 && depth > floor;
  }

  /**
   * @param {number} literal
   * @returns {number} the literal of the user's formula that it stands for
   */
  meaningOf(literal) {
    const meaning = this.contents.meaning;
    return meaning ? meaning[literal >> 1] ^ (literal & 1) : literal;
  }

  /**
   * @param {number} literal
   * @returns {string}
   */
  spell(literal) {
    const meant = this.meaningOf(literal);
    return (meant & 1 ? "-" : "") + this.contents.names[meant >> 1];
  }
}

/**
 * @param {string} base64
 * @returns {Promise<Data>}
 */
export async function unpack(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Data(new Uint8Array(await new Response(stream).arrayBuffer()));
}
