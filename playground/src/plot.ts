// The two functions side by side, as one input varies and the others are held.

import { ask } from "./api";
import type { Pair, PlotPoint, Terms } from "./api";
import { chart, differs } from "./chart";
import { find, messageOf, row } from "./dom";

export class Plot {
  private readonly axis: HTMLSelectElement;
  private subject: { pair: Pair; inputs: string[] } | undefined;

  constructor(
    private readonly figure: HTMLElement,
    private readonly terms: () => Terms,
  ) {
    this.axis = find(figure, "select", HTMLSelectElement);
    this.axis.addEventListener("change", () => void this.draw());
  }

  show(pair: Pair, inputs: string[]): void {
    this.subject = { pair, inputs };
    this.axis.replaceChildren(...inputs.map((_, index) => new Option(inputName(index))));
    this.figure.hidden = false;
    void this.draw();
  }

  hide(): void {
    this.subject = undefined;
    this.figure.hidden = true;
  }

  private async draw(): Promise<void> {
    const [subject, axis] = [this.subject, this.axis.selectedIndex];
    if (!subject) return;
    const held = subject.inputs.map((value, index) => `${inputName(index)} = ${value}`);
    held.splice(axis, 1);
    this.part(".fixed").textContent = held.length ? `at ${held.join(", ")}` : "";
    this.part(".chart").replaceChildren();
    this.part("table").replaceChildren();

    const request = ask("plot", { ...subject.pair, ...this.terms(), inputs: subject.inputs, axis });
    const answer = await request.catch(messageOf);
    if (subject !== this.subject || axis !== this.axis.selectedIndex) return;
    if (typeof answer === "string") this.part(".chart").textContent = answer;
    else this.fill(answer.points, inputName(axis));
  }

  private fill(points: PlotPoint[], axis: string): void {
    const place = this.part(".chart");
    place.replaceChildren(chart(points, axis, place.clientWidth));
    this.part("table").replaceChildren(
      row("", axis, "A", "B"),
      ...points.map((point) =>
        row(differs(point) ? "bad" : "", point.input, point.left, point.right),
      ),
    );
  }

  private part(selector: string): HTMLElement {
    return find(this.figure, selector, HTMLElement);
  }
}

function inputName(index: number): string {
  return `x${String(index + 1)}`;
}
