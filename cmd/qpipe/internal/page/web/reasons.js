// What stands below a matrix: the partners of a variable, or the paths behind a pair.

import { addressOf } from "./address.js";
import { button, counted, element, fillInParts } from "./dom.js";

/** @import { Axis } from "./axis.js" */
/** @import { Data, Matrix } from "./data.js" */
/** @import { Step } from "./paths.js" */
/** @import { View } from "./view.js" */

/**
 * @param {View} view
 * @param {Matrix} matrix
 * @param {Axis} axis the one with a chosen variable
 * @returns {HTMLElement[]}
 */
export function showPartners(view, matrix, axis) {
  const own = axis.vars[axis.chosen];
  const name = view.names[own];
  const { earlier, later } = view.partners(matrix, axis);
  /** @type {(sentence: string, partners: number[]) => HTMLElement} */
  const group = (sentence, partners) => {
    if (partners.length === 0) return element("p", "verdict independent", sentence);
    const links = element("div", "partners");
    fillInParts(links, partners, 40, (partner) => {
      const link = element("a", "", view.names[partner]);
      link.href = addressOf(view, [own, partner]);
      return link;
    });
    links.onkeydown = moveAmongLinks;
    return element("div", "", element("p", "verdict", sentence), links);
  };
  return [
    group(`${name} depends on ${earlier.length > 0 ? counted(earlier.length, "variable") : "no variable"}`, earlier),
    group(`${later.length > 0 ? counted(later.length, "variable depends", "variables depend") : "No variable depends"} on ${name}`, later),
  ];
}

/** @param {KeyboardEvent} event */
function moveAmongLinks(event) {
  if (!event.key.startsWith("Arrow") || event.altKey || event.metaKey || !(event.target instanceof Element)) return;
  const isBack = event.key === "ArrowLeft" || event.key === "ArrowUp";
  const next = isBack ? event.target.previousElementSibling : event.target.nextElementSibling;
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus();
}

/**
 * @param {Data} data
 * @param {Step[]} steps
 * @returns {HTMLElement}
 */
export function showPath(data, steps) {
  const list = element("ol", "");
  fillInParts(list, steps, 100, (step) => {
    const gate = data.meaningOf(data.clause(step.clause)[0]) >> 1;
    const origin = data.contents.isCircuit ? `gate ${data.contents.names[gate]}` : `clause ${step.clause + 1}`;
    const clause = element("code", "");
    spellClause(clause, data, step, 16);
    return element("li", "", element("small", "", origin), clause);
  });
  const ends = `from ${data.spell(steps[0].entry)} to ${data.spell(steps[steps.length - 1].exit)}`;
  return element("div", "path", element("h3", "", ends), list);
}

/**
 * Shows the first literals and those of the path. A button brings the rest.
 * @param {HTMLElement} into
 * @param {Data} data
 * @param {Step} step
 * @param {number} first
 */
function spellClause(into, data, step, first) {
  into.replaceChildren();
  let leftOut = 0;
  data.clause(step.clause).forEach((literal, i) => {
    if (literal === step.entry || literal === step.exit) {
      const mark = element("mark", literal === step.entry ? "entry" : "exit", data.spell(literal));
      mark.title = literal === step.entry ? "the path comes in here" : "the path leaves here";
      into.append(mark, " ");
    } else if (i < first) {
      into.append(element("span", "", data.spell(literal)), " ");
    } else {
      leftOut++;
    }
  });
  if (leftOut > 0) into.append(button("more", `Show ${leftOut.toLocaleString("en")} more`, () => spellClause(into, data, step, Infinity)));
}
