// Ties the mouse, the wheel and touch to a plot.

import { byId } from "./dom.js";

/** @import { Plot } from "./plot.js" */

/**
 * @param {Plot} plot
 * @param {() => void} onMove is called when the window on the axes has changed
 * @param {() => void} onChoice
 */
export function listenToPointer(plot, onMove, onChoice) {
  const { canvas, view: { rows, columns } } = plot;
  /** @type {{x: number, y: number, hasMoved: boolean} | null} */
  let grip = null;
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    grip = { ...plot.locate(event), hasMoved: false };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    const { x, y, isInside } = plot.locate(event);
    const jitter = 4;
    if (grip && (grip.hasMoved || Math.hypot((x - grip.x) * plot.width, (y - grip.y) * plot.height) > jitter)) {
      columns.show(columns.from - (x - grip.x) * columns.span, columns.span);
      rows.show(rows.from - (y - grip.y) * rows.span, rows.span);
      grip = { x, y, hasMoved: true };
      onMove();
    }
    if (isInside && !grip) showTip(plot, event);
    else hideTip();
  };
  canvas.onpointerup = (event) => {
    if (grip && !grip.hasMoved && plot.locate(event).isInside) {
      [rows.chosen, columns.chosen] = plot.cellAt(event);
      onChoice();
    }
    grip = null;
  };
  canvas.onpointercancel = () => (grip = null);
  canvas.onpointerleave = hideTip;
  canvas.addEventListener("wheel", (event) => {
    hideTip();
    const { x, y, isInside } = plot.locate(event);
    const isAsked = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (!isInside || !event.cancelable || !(isAsked || isWheelFree())) return;
    const pixels = (event.deltaY || event.deltaX) * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // With nothing left to zoom out of, the wheel scrolls on to what stands below.
    if (!isAsked && pixels > 0 && rows.span === 1 && columns.span === 1) return;
    event.preventDefault();
    if (!event.altKey) columns.zoom(2 ** (-pixels / 250), x);
    if (!event.shiftKey) rows.zoom(2 ** (-pixels / 250), y);
    onMove();
  }, { passive: false });
}

/** @returns {boolean} whether all matrices are in sight without scrolling, so that the wheel alone may zoom */
function isWheelFree() {
  const narrow = 700;
  const canvases = [...document.querySelectorAll("canvas")];
  return scrollY === 0 && innerWidth > narrow && canvases.every((canvas) => canvas.getBoundingClientRect().bottom <= innerHeight);
}

/**
 * @param {Plot} plot
 * @param {MouseEvent} event
 */
function showTip(plot, event) {
  const view = plot.view;
  const [row, column] = plot.cellAt(event);
  const tip = byId("tip", HTMLElement);
  tip.hidden = false;
  tip.textContent = [view.pair(plot.matrix, row, column).text, view.describe(view.rows, row), view.describe(view.columns, column)].join("\n");
  const gap = 14;
  const fitsBelow = event.clientY + gap + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(Math.min(event.clientX + gap, document.documentElement.clientWidth - tip.offsetWidth - 8), 0)}px`;
  tip.style.top = `${event.clientY + (fitsBelow ? gap : -gap - tip.offsetHeight)}px`;
}

export function hideTip() {
  byId("tip", HTMLElement).hidden = true;
}
