/**
 * Strings become text and never markup, so a name can hold anything.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks its element ${id}`);
  return found;
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} [many]
 * @returns {string}
 */
export function counted(count, one, many = one + "s") {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/**
 * @param {string} className
 * @param {string} label
 * @param {() => void} act
 * @returns {HTMLButtonElement}
 */
export function button(className, label, act) {
  const made = element("button", className, label);
  made.onclick = act;
  return made;
}

/**
 * Adds the first items and a button for more, as a browser is slow to lay out very many.
 * @template Item
 * @param {HTMLElement} list
 * @param {Item[]} items
 * @param {number} first
 * @param {(item: Item) => HTMLElement} show
 */
export function fillInParts(list, items, first, show) {
  for (const item of items.slice(0, first)) list.append(show(item));
  const rest = items.slice(first);
  if (rest.length === 0) return;
  const next = Math.min(rest.length, 2000);
  const more = button("more", `Show ${next.toLocaleString("en")} more${next < rest.length ? ` of ${rest.length.toLocaleString("en")}` : ""}`, () => {
    fillInParts(list, rest, next, show);
    if (more.nextElementSibling instanceof HTMLElement) more.nextElementSibling.focus({ preventScroll: true });
    more.remove();
  });
  list.append(more);
}

/**
 * @param {number} share from 0 to 1
 * @returns {string} which is 0% or 100% only if that is exact
 */
export function percent(share) {
  if (share > 0 && share < 0.001) return "under 0.1%";
  if (share > 0.999 && share < 1) return "over 99.9%";
  return `${Number((100 * share).toFixed(1))}%`;
}
