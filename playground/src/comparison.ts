// The verdict on the two programs, with its counterexample and its plot.

import { ask } from "./api";
import type { Pair, Report, Scope } from "./api";
import { button, find } from "./dom";
import { block, headline, Output } from "./output";
import { Plot } from "./plot";

/** Where a plot holds the inputs that do not vary. At 0 or 1 most functions look alike. */
const TYPICAL_INPUT = "2";

export class Comparison {
  private readonly output: Output;
  private readonly plot: Plot;

  constructor(
    private readonly section: HTMLElement,
    private readonly debugOn: (inputs: string[]) => void,
  ) {
    this.output = new Output(find(section, ".output", HTMLElement));
    this.plot = new Plot(find(section, ".plot", HTMLElement));
  }

  async check(pair: Pair, scope: Scope): Promise<void> {
    this.plot.hide();
    this.section.hidden = false;
    await this.output.show(ask("check", { ...pair, ...scope }), ({ report, text }) => {
      const typical = Array<string>(report.arity).fill(TYPICAL_INPUT);
      this.plot.show(pair, report.counterexample?.inputs ?? typical);
      return [headline(report.verdict), block(text), ...this.debugButton(report)];
    });
    this.section.scrollIntoView({ block: "nearest" });
  }

  hide(): void {
    this.output.clear();
    this.plot.hide();
    this.section.hidden = true;
  }

  private debugButton({ counterexample }: Report): Node[] {
    if (!counterexample) return [];
    return [
      button("Debug this input", () => {
        this.debugOn(counterexample.inputs);
      }),
    ];
  }
}
