// The verdict on the two programs, or on an exercise, with its proof, its hint and its plot.

import { ask } from "./api";
import type { Checked, Exercise, Hinted, Marked, Note, Pair, Terms } from "./api";
import { button, find, html } from "./dom";
import { block, headline, Output, remark } from "./output";
import { Plot } from "./plot";

/** Where a plot holds the inputs that do not vary. At 0 or 1 most functions look alike. */
const TYPICAL_INPUT = "2";

/** What a comparison needs from the rest of the page. */
export interface Surroundings {
  exercise: Exercise | undefined;
  pair: () => Pair;
  terms: () => Terms;
  annotate: (notes: Note[]) => void;
  debugOn: (inputs: string[]) => void;
  replaceRight: (text: string) => void;
}

export type Wanted = "verdict" | "proof" | "hint";

export class Comparison {
  private readonly output: Output;
  private readonly plot: Plot;

  constructor(
    private readonly section: HTMLElement,
    private readonly page: Surroundings,
  ) {
    this.output = new Output(find(section, ".output", HTMLElement));
    this.plot = new Plot(find(section, ".plot", HTMLElement), page.terms);
  }

  async show(wanted: Wanted): Promise<void> {
    this.hide();
    this.section.hidden = false;
    const { exercise } = this.page;
    const fields = { ...this.page.pair(), ...this.page.terms() };
    if (exercise) {
      const own = {
        ...this.page.terms(),
        exercise,
        program: fields.right,
        hint: wanted === "hint",
      };
      await this.output.show<Marked>(
        (watch) => ask("mark", own, watch),
        (answer) => this.marked(answer, exercise),
      );
    } else {
      await this.output.show<Checked>(
        (watch) =>
          wanted === "hint"
            ? ask("hint", fields, watch)
            : ask("check", { ...fields, proof: wanted === "proof" }, watch),
        (answer) => this.checked(answer, wanted),
      );
    }
    this.section.scrollIntoView({ block: "nearest" });
  }

  hide(): void {
    this.output.clear();
    this.plot.hide();
    this.page.annotate([]);
    this.section.hidden = true;
  }

  private checked(answer: Checked, wanted: Wanted): Node[] {
    const { report, text, proof, hint } = answer;
    const inputs = report.counterexample?.inputs;
    this.plot.show(this.page.pair(), inputs ?? Array<string>(report.arity).fill(TYPICAL_INPUT));
    const parts: Node[] = [headline(report.verdict), block(text)];
    if (hint) parts.push(block(hint, "hint"));
    if (proof) parts.push(block(`Proof. ${proof}`, "proof"));
    else if (report.verdict === "equivalent") {
      parts.push(
        wanted === "proof"
          ? remark("No proof that can be shown was found.")
          : button("Show a proof", () => void this.show("proof")),
      );
    }
    return [...parts, ...this.help(answer, inputs, report.verdict === "different")];
  }

  private marked(answer: Marked, { feedback }: Exercise): Node[] {
    const mayHint = answer.verdict === "different" && ["lines", "fix"].includes(feedback);
    const help = this.help(answer, answer.inputs ?? undefined, mayHint);
    return [headline(answer.verdict), block(answer.text), ...help];
  }

  /** Puts the notes beside their lines, and offers the next steps with a wrong program. */
  private help(answer: Hinted, inputs: string[] | undefined, mayHint: boolean): Node[] {
    const { notes = [], has_repair: hasRepair, fix } = answer;
    this.page.annotate(notes);
    const [parts, bar] = [[] as Node[], html("div", "bar")];
    if (hasRepair === false) parts.push(remark("No small change was found that makes it right."));
    if (inputs) {
      const debug = (): void => {
        this.page.debugOn(inputs);
      };
      bar.append(button("Debug this input", debug));
    }
    if (mayHint && hasRepair === undefined) {
      bar.append(button("Give me a hint", () => void this.show("hint")));
    }
    if (fix) {
      const apply = button("Make this change", () => {
        this.page.replaceRight(fix.program);
      });
      const summary = html("summary", "", "Show the change");
      parts.push(html("details", "fix", summary, block(fix.text), apply));
    }
    return bar.childElementCount > 0 ? [...parts, bar] : parts;
  }
}
