// The formula as paths see it. This follows graph.go and contexts.go of package depscheme,
// also in the order of ports, which decides between paths of the same length.

/** @import { Data } from "./data.js" */

/** A port is where a path leaves or enters a clause. Here each literal is one port. */
export class Graph {
  /**
   * @param {Data} data
   * @param {Uint32Array} ports by place in the clauses, as data.lits is
   * @param {number} size the number of ports
   */
  constructor(data, ports, size) {
    this.starts = data.starts;
    this.ports = ports;
    this.size = size;
    const isListed = withoutTautologies(data);
    /** @type {(visit: (port: number, id: number) => void) => void} */
    const eachOccurrence = (visit) => {
      for (let id = isListed.length - 1; id >= 0; id--) {
        for (let i = this.starts[id]; isListed[id] && i < this.starts[id + 1]; i++) visit(ports[i], id);
      }
    };
    // Each count turns into the end of its list, which is then filled backwards.
    this.listStarts = new Uint32Array(size + 1);
    eachOccurrence((port) => this.listStarts[port]++);
    for (let port = 1; port <= size; port++) this.listStarts[port] += this.listStarts[port - 1];
    this.lists = new Uint32Array(this.listStarts[size]);
    eachOccurrence((port, id) => (this.lists[--this.listStarts[port]] = id));
  }

  /**
   * @param {number} port
   * @returns {Uint32Array} its clauses in order, once for each occurrence
   */
  clausesOf(port) {
    return this.lists.subarray(this.listStarts[port], this.listStarts[port + 1]);
  }

  /**
   * @param {number} port
   * @returns {number}
   */
  literalOf(port) {
    return port;
  }

  /**
   * @param {number} literal
   * @returns {number[]}
   */
  portsOf(literal) {
    return [literal];
  }

  /**
   * @param {number} exit
   * @returns {number[]} the ports by which a resolution path goes on
   */
  linked(exit) {
    return [exit ^ 1];
  }
}

/**
 * The context of an occurrence holds the outermost literals of its clause that some clause
 * across the link contradicts. Here each context of a literal has a port of its own.
 */
export class TautologyFreeGraph extends Graph {
  /**
   * @param {Data} data
   * @param {Graph} plain
   */
  constructor(data, plain) {
    const { ports, split } = splitByContext(data, plain);
    super(data, ports, plain.size + split.length);
    this.firstSplit = plain.size;
    this.split = split;
    /** @type {Map<number, number[]>} the ports of each literal that has several, by context */
    this.byLiteral = new Map();
    split.forEach(({ literal }, i) => {
      const own = this.byLiteral.get(literal) ?? [literal];
      own.push(plain.size + i);
      this.byLiteral.set(literal, own);
    });
    for (const own of this.byLiteral.values()) own.sort((p, q) => compareLists(this.contextOf(p), this.contextOf(q)));
  }

  /**
   * @param {number} port
   * @returns {number}
   */
  literalOf(port) {
    return port < this.firstSplit ? port : this.split[port - this.firstSplit].literal;
  }

  /**
   * @param {number} port
   * @returns {number[]}
   */
  contextOf(port) {
    return port < this.firstSplit ? [] : this.split[port - this.firstSplit].context;
  }

  /**
   * @param {number} literal
   * @returns {number[]}
   */
  portsOf(literal) {
    return this.byLiteral.get(literal) ?? [literal];
  }

  /**
   * @param {number} exit
   * @returns {number[]} the ports across the link whose contexts do not clash with its own
   */
  linked(exit) {
    const across = this.portsOf(this.literalOf(exit) ^ 1);
    const own = new Set(this.contextOf(exit));
    /** @type {number[]} */
    const entries = [];
    for (let at = 0; at < across.length;) {
      const context = this.contextOf(across[at]);
      const clash = context.findIndex((literal) => own.has(literal ^ 1));
      if (clash < 0) entries.push(across[at++]);
      else at = this.pastContexts(across, at, clash + 1);
    }
    return entries;
  }

  /**
   * Contexts that clash for one reason are neighbours, so bisection passes them all.
   * @param {number[]} ports sorted by context
   * @param {number} at
   * @param {number} length
   * @returns {number} the next place whose context differs from that at `at` within this length
   */
  pastContexts(ports, at, length) {
    const first = this.contextOf(ports[at]);
    let [low, high] = [at + 1, ports.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const other = this.contextOf(ports[middle]);
      if (first.every((literal, i) => i >= length || other[i] === literal)) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/**
 * @param {Data} data
 * @returns {Uint8Array} 1 for each clause that is no tautology
 */
function withoutTautologies({ lits, starts, contents }) {
  const isKept = new Uint8Array(contents.clauses).fill(1);
  const lastSeen = new Int32Array(2 * contents.depths.length).fill(-1);
  for (let id = 0; id < contents.clauses; id++) {
    for (let i = starts[id]; i < starts[id + 1]; i++) {
      lastSeen[lits[i]] = id;
      if (lastSeen[lits[i] ^ 1] === id) isKept[id] = 0;
    }
  }
  return isKept;
}

/**
 * Contexts rename the outermost variables, the most frequent first.
 * @param {Data} data
 * @param {Graph} plain
 * @returns {number[][]} by clause, its outermost existential literals, renamed and sorted
 */
function outermostLiterals({ lits, starts, contents }, plain) {
  /** @type {(variable: number) => number} */
  const frequency = (variable) => plain.listStarts[2 * variable + 2] - plain.listStarts[2 * variable];
  const renamed = new Uint32Array(contents.depths.length);
  [...contents.outermost].sort((a, b) => frequency(b) - frequency(a)).forEach((variable, i) => (renamed[variable] = i + 1));
  return Array.from({ length: contents.clauses }, (_, id) => {
    /** @type {number[]} */
    const own = [];
    for (let i = starts[id]; i < starts[id + 1]; i++) {
      if (renamed[lits[i] >> 1]) own.push(2 * renamed[lits[i] >> 1] + (lits[i] & 1));
    }
    return own.length < 2 ? own : own.sort((a, b) => a - b).filter((literal, i) => literal !== own[i - 1]);
  });
}

/**
 * @param {Data} data
 * @param {Graph} plain
 * @returns {{ports: Uint32Array, split: {literal: number, context: number[]}[]}} the clauses
 *   in ports, and the ports that follow those of the plain graph
 */
function splitByContext(data, plain) {
  const outermost = outermostLiterals(data, plain);
  const ports = data.lits.slice();
  /** @type {{literal: number, context: number[]}[]} */
  const split = [];
  /** By outermost literal, the last literal that has met it across a link. */
  const seenBy = new Uint32Array(plain.size);
  for (let literal = 0; literal < plain.size; literal++) {
    if (!data.isLink(literal, 1)) continue;
    for (const id of plain.clausesOf(literal ^ 1)) {
      for (const outer of outermost[id]) seenBy[outer] = literal;
    }
    /** @type {Map<string, number>} */
    const portOf = new Map();
    for (const id of plain.clausesOf(literal)) {
      const context = outermost[id].filter((outer) => seenBy[outer ^ 1] === literal);
      if (context.length === 0) continue;
      const key = context.join();
      const port = portOf.get(key) ?? plain.size + split.push({ literal, context }) - 1;
      portOf.set(key, port);
      for (let i = data.starts[id]; i < data.starts[id + 1]; i++) {
        if (ports[i] === literal) ports[i] = port;
      }
    }
  }
  return { ports, split };
}

/**
 * @param {number[]} first
 * @param {number[]} second
 * @returns {number} their lexicographic order
 */
function compareLists(first, second) {
  const at = first.findIndex((each, i) => each !== second[i]);
  return at < 0 || at >= second.length ? first.length - second.length : first[at] - second[at];
}
