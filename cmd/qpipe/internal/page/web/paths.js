// Finds the paths behind a pair. They must be those that --why prints, so this follows
// why.go of package depscheme step by step, and a test compares the two.

import { Graph, TautologyFreeGraph } from "./graph.js";

/** @import { Data } from "./data.js" */

/**
 * A clause on a path, which comes in by one literal and leaves by another.
 * @typedef {{clause: number, entry: number, exit: number}} Step
 */

export class PathFinder {
  /**
   * @param {Data} data
   * @param {(variable: number) => boolean} isGate
   */
  constructor(data, isGate) {
    this.data = data;
    this.isGate = isGate;
    this.plain = new Graph(data, data.lits, 2 * data.contents.depths.length);
    /** @type {Graph | undefined} made for the first pair that needs it */
    this.tautologyFree = undefined;
    /** @type {Map<string, {outer: number, trees: PathTree[]}>} the latest search of each rule */
    this.latest = new Map();
  }

  /**
   * @param {string} scheme
   * @param {number} outer
   * @param {number} inner
   * @returns {Step[][]} one path for the standard scheme, and two for the others
   */
  why(scheme, outer, inner) {
    const rule = scheme !== "standard" && this.data.contents.depths[outer] % 2 === 1 ? "rrs" : scheme;
    const [positive, negative] = this.treesFrom(rule, outer);
    const graph = positive.graph;
    /** @type {[PathTree, number][]} */
    let shortest = [];
    let least = Infinity;
    /** @type {(...ends: [PathTree, number][]) => void} */
    const consider = (...ends) => {
      const length = ends.reduce((sum, [tree, exit]) => sum + (tree.length[exit] || Infinity), 0);
      if (length < least) [shortest, least] = [ends, length];
    };
    for (const port of graph.portsOf(2 * inner).concat(graph.portsOf(2 * inner + 1)).sort((p, q) => p - q)) {
      if (rule === "standard") {
        consider([positive, port]);
        consider([negative, port]);
      } else if (positive.length[port]) {
        for (const across of graph.linked(port)) consider([positive, port], [negative, across]);
      }
    }
    return shortest.map(([tree, exit]) => tree.stepsTo(exit));
  }

  /**
   * @param {string} rule
   * @param {number} outer
   * @returns {PathTree[]} from its positive and its negative literal
   */
  treesFrom(rule, outer) {
    const latest = this.latest.get(rule);
    if (latest?.outer === outer) return latest.trees;
    const trees = [2 * outer, 2 * outer + 1].map((origin) => this.search(rule, origin));
    this.latest.set(rule, { outer, trees });
    return trees;
  }

  /**
   * Goes breadth first. The first port to enter a clause reaches all the others, and a
   * second one adds that first port.
   * @param {string} rule
   * @param {number} origin
   * @returns {PathTree}
   */
  search(rule, origin) {
    const data = this.data;
    const graph = rule === "tf" ? (this.tautologyFree ??= new TautologyFreeGraph(data, this.plain)) : this.plain;
    const tree = new PathTree(graph);
    const isEntered = new Uint8Array(graph.size);
    const visits = new Uint8Array(data.contents.clauses);
    if (rule === "pure") {
      for (const id of graph.clausesOf(origin ^ 1)) visits[id] = 2;
    }
    /** @type {number[]} */
    const queue = [];
    /** @type {(previous: number, entry: number) => void} */
    const enter = (previous, entry) => {
      if (isEntered[entry]) return;
      isEntered[entry] = 1;
      for (let at = graph.listStarts[entry], last = -1; at < graph.listStarts[entry + 1]; last = graph.lists[at++]) {
        const id = graph.lists[at];
        if (id === last || visits[id] === 2) continue;
        visits[id]++;
        for (let i = graph.starts[id]; i < graph.starts[id + 1]; i++) {
          const exit = graph.ports[i];
          if (exit === entry || tree.length[exit]) continue;
          tree.add(previous, entry, id, exit);
          queue.push(exit);
        }
      }
    };
    enter(0, origin);
    for (const exit of queue) {
      if (!data.isLink(graph.literalOf(exit), data.contents.depths[origin >> 1])) continue;
      for (const entry of graph.linked(exit)) enter(exit, entry);
      // Even where signs do not count, a path on gates must not turn round at one.
      if (rule === "standard" && !(data.contents.meaning && this.isGate(exit >> 1))) enter(exit, exit);
    }
    return tree;
  }
}

/** The shortest paths from one literal, by the port that they end in. */
class PathTree {
  /** @param {Graph} graph */
  constructor(graph) {
    this.graph = graph;
    /** 0 if there is no path. */
    this.length = new Uint32Array(graph.size);
    this.previous = new Uint32Array(graph.size);
    this.entry = new Uint32Array(graph.size);
    this.clause = new Uint32Array(graph.size);
  }

  /**
   * @param {number} previous the end of the path that this step extends, or 0
   * @param {number} entry
   * @param {number} clause
   * @param {number} exit
   */
  add(previous, entry, clause, exit) {
    this.length[exit] = this.length[previous] + 1;
    this.previous[exit] = previous;
    this.entry[exit] = entry;
    this.clause[exit] = clause;
  }

  /**
   * @param {number} end
   * @returns {Step[]}
   */
  stepsTo(end) {
    /** @type {Step[]} */
    const steps = [];
    for (let exit = end; exit !== 0; exit = this.previous[exit]) {
      steps.push({ clause: this.clause[exit], entry: this.graph.literalOf(this.entry[exit]), exit: this.graph.literalOf(exit) });
    }
    return steps.reverse();
  }
}
