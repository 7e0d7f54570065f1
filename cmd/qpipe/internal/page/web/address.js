// The address names the choice, as in #x=2&y=4, so that it can be passed on.

/** @import { View } from "./view.js" */

/**
 * @param {View} view
 * @param {number[]} variables at most one of each player
 * @returns {string} with the universal one as x, and empty without variables
 */
export function addressOf(view, variables) {
  const parts = new URLSearchParams(variables.map((variable) => [view.axisOf(variable) === view.rows ? "x" : "y", view.names[variable]]));
  parts.sort();
  return variables.length > 0 ? `#${parts}` : "";
}

/** @returns {string[]} */
export function namesInAddress() {
  // A part without "=" counts as a name, so that nothing is passed over in silence.
  return [...new URLSearchParams(location.hash.slice(1))].map(([key, name]) => name || key);
}

/**
 * @param {string} address
 * @param {boolean} isNewEntry whether the browser's Back returns to the present choice
 */
export function writeAddress(address, isNewEntry) {
  if (address !== location.hash) history[isNewEntry ? "pushState" : "replaceState"](null, "", location.href.split("#")[0] + address);
}
