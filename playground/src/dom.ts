// Building the page. Strings always become text nodes, never markup.

type Child = Node | string;

export function find<Found extends Element>(
  parent: ParentNode,
  selector: string,
  type: new () => Found,
): Found {
  const found = parent.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page has no ${selector}`);
  return found;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function svg(
  tag: keyof SVGElementTagNameMap,
  attributes: Record<string, string | number>,
  ...children: Child[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function button(label: string, action: () => void): HTMLButtonElement {
  const element = html("button", "", label);
  element.addEventListener("click", action);
  return element;
}

/** A table row whose first cell is its heading. */
export function row(className: string, heading: string, ...cells: string[]): HTMLTableRowElement {
  return html(
    "tr",
    className,
    html("th", "", heading),
    ...cells.map((cell) => html("td", "", cell)),
  );
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
