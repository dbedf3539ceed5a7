// A bar chart of two partial functions, whose values may have any number of digits.

import type { PlotPoint, Side } from "./api";
import { svg } from "./dom";

const SIDES: Side[] = ["left", "right"];
const [HEIGHT, TOP, BASE, LEFT] = [150, 20, 128, 48];
/** Beyond this many digits a linear scale would flatten all but the last bars. */
const LINEAR_DIGITS = 4;

export function chart(points: PlotPoint[], axis: string, width: number): SVGElement {
  const values = points.flatMap(({ left, right }) => [left, right]).filter(isNumber);
  const largest = values.reduce((a, b) => (logarithm(b) > logarithm(a) ? b : a), "1");
  const scale = largest.length > LINEAR_DIGITS ? logarithm : Number;
  const height = (value: string): number => ((BASE - TOP) * scale(value)) / scale(largest);
  const slot = (width - LEFT) / points.length;
  const label = (text: string, x: number, y: number, anchor = "end"): SVGElement =>
    svg("text", { x, y, "text-anchor": anchor }, text);

  const columns = points.map((point, index) =>
    svg(
      "g",
      { transform: `translate(${String(LEFT + index * slot)})` },
      svg("title", {}, `${axis} = ${point.input}: A gives ${point.left}, B gives ${point.right}`),
      ...(differs(point) ? [svg("rect", { class: "differs", width: slot, height: BASE })] : []),
      ...SIDES.map((side) => bar(side, point[side], slot, height)),
      label(lastDigits(point.input), slot / 2, BASE + 15, "middle"),
    ),
  );
  return svg(
    "svg",
    {
      viewBox: [0, 0, width, HEIGHT].join(" "),
      role: "img",
      "aria-label": `The values of A and B as ${axis} varies`,
    },
    ...[TOP, BASE].map((y) => svg("line", { x1: LEFT, x2: width, y1: y, y2: y })),
    label(rounded(largest), LEFT - 5, TOP + 4),
    label(scale === logarithm ? "log" : "", LEFT - 5, (TOP + BASE) / 2),
    label("0", LEFT - 5, BASE),
    label(axis, LEFT - 5, BASE + 15),
    ...columns,
  );
}

export function differs({ left, right, left_out: isLeftOut }: PlotPoint): boolean {
  return !isLeftOut && left !== right && left !== "unknown" && right !== "unknown";
}

function bar(
  side: Side,
  value: string,
  slot: number,
  height: (value: string) => number,
): SVGElement {
  const width = slot * 0.36;
  const x = slot / 2 - (side === "left" ? width : 0);
  if (!isNumber(value)) {
    const place = { class: side, x: x + width / 2, y: BASE - 4, "text-anchor": "middle" };
    return svg("text", place, value === "undefined" ? "↑" : "?");
  }
  // A sliver shows that 0 is a value.
  const tall = Math.max(1.5, height(value));
  return svg("rect", { class: side, x, y: BASE - tall, width, height: tall });
}

function isNumber(value: string): boolean {
  return /^\d/.test(value);
}

/** About log10(value + 1), for a value that may be too large for a float. */
function logarithm(value: string): number {
  const head = value.slice(0, 15);
  return Math.log10(Number(head) + 1) + value.length - head.length;
}

function rounded(value: string): string {
  return value.length > 5 ? `${value.charAt(0)}e${String(value.length - 1)}` : value;
}

function lastDigits(value: string): string {
  return value.length > 3 ? `…${value.slice(-2)}` : value;
}
