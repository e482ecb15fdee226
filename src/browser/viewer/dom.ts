// Every element is made here, and strings become text nodes. Nothing is ever parsed as markup.

export type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number | undefined | false | ((event: never) => void)>>;

function fill<E extends Element>(element: E, attributes: Attributes, children: readonly Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length), value as EventListener);
    else if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  return replaceContent(element, children);
}

export function replaceContent<E extends Element>(element: E, children: readonly Child[]): E {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
  return element;
}

/** An attribute whose value is a function is a listener: `onclick`. */
export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[K] {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

const ICONS = {
  minus: 'M3 8h10',
  plus: 'M3 8h10M8 3v10',
  fit: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  previous: 'M10 3 5 8l5 5',
  next: 'm6 3 5 5-5 5',
  theme: 'M13.5 9.5a6 6 0 1 1-7-7 5 5 0 0 0 7 7z',
};

export function iconButton(icon: keyof typeof ICONS, name: string, onclick: () => void): HTMLButtonElement {
  const picture = svg('svg', { viewBox: '0 0 16 16', 'aria-hidden': 'true' }, svg('path', { d: ICONS[icon] }));
  return html('button', { type: 'button', class: 'icon', title: name, 'aria-label': name, onclick }, picture);
}
